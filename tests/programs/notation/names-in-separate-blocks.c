// A name may be declared again once its block or its loop has ended. x rises to 2 and falls back to 0.
int main() {
  int x = 0;
  { int y = 1; }
  {
    int y = 2;
    x = y;
  }
  for (int i = 0; i < 2; i++) x--;
  for (int i = 0; i < 2; i++)
    ;
  return x;
}
