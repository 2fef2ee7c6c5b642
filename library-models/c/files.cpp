// Streams and descriptors. A file can only be opened for writing, which always succeeds, and what is written
// to it is output like any other. Calls on one stream order nothing, unless the program locks some stream.
#include "library-models/parts.hpp"

namespace fencepost::runtime {
namespace {

Stream standardStreams[3] __asm__("standard streams") = {{0}, {1}, {2}};
constexpr int firstFile = 3;
constexpr int filesOfThread = 8;

/// No descriptor is used twice, and each thread has a range of them, so none depends on the schedule.
bool isOpen[firstFile + 64 * filesOfThread] __asm__("descriptors") = {true, true, true};
thread_local int openedFiles = 0;

int* lockOf(const Stream* stream) { return ghostOf<int>(stream, 104); }

void requireOpen(const Stream* stream) {
  const int descriptor = stream->descriptor;
  check(descriptor >= 0, ErrorKind::InvalidArgument);
}

bool* statusOf(int descriptor) {
  const auto index = static_cast<unsigned>(descriptor);
  if (index >= sizeof isOpen)
    refuseUse("only the standard descriptors, and those of files that are opened for writing, are modelled");
  return &isOpen[index];
}

/// Using a descriptor races with closing it, since another file could get its number.
bool isUsable(int descriptor) { return descriptor >= 0 && *statusOf(descriptor); }

}  // namespace

const Stream* const standardInput = &standardStreams[0];
const Stream* const standardOutput = &standardStreams[1];
extern const Stream* const standardError __asm__("stderr");
const Stream* const standardError = &standardStreams[2];

MODEL("flockfile", void lockStream(const Stream* stream)) {
  requireOpen(stream);
  if (!holds(lockOf(stream), LocksetOp::Again)) shownAs(stream, "lock"), lock(lockOf(stream));
}

MODEL("ftrylockfile", int tryToLockStream(const Stream* stream)) {
  requireOpen(stream);
  return holds(lockOf(stream), LocksetOp::Again) ? 0 : tryLock(lockOf(stream));
}

MODEL("funlockfile", void unlockStream(const Stream* stream)) { unlock(lockOf(stream)); }

void StreamUse::begin() const {
  optionalCancellationPoint();
  locksStreams ? lockStream(stream_) : requireOpen(stream_);
}

void StreamUse::end() const { unlockStream(stream_); }

MODEL("open", int openFile(const Byte* path, int flags, ...)) {
  constexpr int accessModes = 3;
  constexpr int writeOnly = 1;
  if ((flags & accessModes) != writeOnly)
    refuseUse("a file can be opened only for writing; give what it holds as standard input, with --input");
  const auto thread = static_cast<unsigned>(self());
  if (thread >= sizeof isOpen / filesOfThread || openedFiles == filesOfThread)
    refuseUse("a thread can open only eight files, and only if the main thread has started it");
  cancellationPoint();
  lengthOf(path, unlimited);
  const int descriptor = firstFile + static_cast<int>(thread) * filesOfThread + openedFiles++;
  return *statusOf(descriptor) = true, supposed(descriptor);
}
MODEL("creat", int createFile(const Byte* path, unsigned)) { return openFile(path, 1); }

MODEL("close", int closeFile(int descriptor)) {
  cancellationPoint();
  return isUsable(descriptor) ? (*statusOf(descriptor) = false, 0) : failWith(error::badDescriptor);
}

MODEL("write", long writeBytes(int descriptor, const Byte* bytes, Word size)) {
  cancellationPoint();
  if (!isUsable(descriptor)) return failWith(error::badDescriptor);
  return readBytes(bytes, size), static_cast<long>(printBytes(bytes, size));
}

MODEL("fsync", int synchroniseFile(int descriptor)) {
  cancellationPoint();
  return isUsable(descriptor) ? 0 : failWith(error::badDescriptor);
}

MODEL("fopen", Stream* openStream(const Byte* path, const Byte* mode)) {
  const bool onlyWrites = *mode != 'r' && findString(mode, reinterpret_cast<const Byte*>("+")) == nullptr;
  const int descriptor = openFile(path, onlyWrites ? 1 : 0);
  auto* stream = reinterpret_cast<Stream*>(allocate(sizeof(Stream), alignof(Stream), AllocationKind::Malloc));
  return stream->descriptor = descriptor, stream;
}
MODEL("fopen64", Stream* openStream64(const Byte* path, const Byte* mode)) { return openStream(path, mode); }

MODEL("fclose", int closeStream(Stream* stream)) {
  const int descriptor = stream->descriptor;
  requireOpen(stream);
  stream->descriptor = -1;
  if (descriptor >= firstFile) release(reinterpret_cast<Byte*>(stream), 0, AllocationKind::Malloc);
  return closeFile(descriptor);
}

MODEL("fileno", int descriptorOf(const Stream* stream)) { return stream->descriptor; }
MODEL("ferror", int hasFailed(const Stream* stream)) { return requireOpen(stream), 0; }

}  // namespace fencepost::runtime
