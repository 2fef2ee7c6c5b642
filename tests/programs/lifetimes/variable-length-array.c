// A variable-length array dies with its block.
// @expect: memory
// @check => use after the end of scope
int* kept;
int n = 3;

int main(void) {
  {
    int a[n];
    a[0] = 0;
    kept = a;
  }
  *kept = 1;
}
