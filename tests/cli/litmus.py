"""Small litmus tests from a shorthand: `W x 1 rel`, `R x acq`, `F sc`, `swap x 1 acq`, `add x 1 rlx`, or a statement of C."""
ORDERS = {"rlx": "relaxed", "acq": "acquire", "rel": "release", "ra": "acq_rel", "sc": "seq_cst"}
CALLS = {"W": "store", "R": "load", "swap": "exchange", "add": "fetch_add"}


def litmus(*threads, condition):
    """A thread is its statements with commas between. Its reads go to r0, r1 and so on."""
    text = "C test\n{}\n"
    for number, thread in enumerate(threads):
        text += f"P{number} (atomic_int* x, atomic_int* y, atomic_int* z, int* d) {{\n"
        reads = 0
        for statement in thread.split(", ") if isinstance(thread, str) else thread:
            kind, *operands = statement.split()
            if kind == "F" or kind in CALLS:
                arguments = ", ".join([*operands[:-1], "memory_order_" + ORDERS[operands[-1]]])
                statement = f"atomic_thread_fence({arguments});" if kind == "F" else f"atomic_{CALLS[kind]}_explicit({arguments});"
                if kind not in "FW":
                    statement, reads = f"int r{reads} = {statement}", reads + 1
            text += f"  {statement}\n"
        text += "}\n"
    return text + condition.replace("&", "/\\") + "\n"
