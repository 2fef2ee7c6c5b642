// A loop's variable dies with the loop.
// @expect: memory
// @check => use after the end of scope
int* kept;

int main(void) {
  for (int i = 0; i < 1; i++) kept = &i;
  *kept = 0;
}
