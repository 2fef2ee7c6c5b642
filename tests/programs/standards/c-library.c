// Results of the C library. A native run with TZ=UTC confirms each.
// @expect: no errors
#define _GNU_SOURCE
#include <assert.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <time.h>

static void scans(void) {
  int number, read;
  short small;
  double real;
  char word[8], rest[8];
  assert(sscanf(" 0x1f:-12345 2.5e1 abc,d-e", "%i:%3hd%*d %lf %[a-c],%2s%n", &number, &small, &real, word,
                rest, &read) == 5);
  assert(number == 31 && small == -12 && real == 25 && !strcmp(word, "abc") && !strcmp(rest, "d-") &&
         read == 25);
  assert(sscanf("  ", "%d", &number) == EOF && sscanf("x", "%d", &number) == 0);
}

static void dates(void) {
  const time_t leapDay = 951782400 + 3723;
  char text[48];
  struct tm date;
  assert(strftime(text, sizeof text, "%F %T %a %j %I%p", gmtime_r(&leapDay, &date)) == 32);
  assert(!strcmp(text, "2000-02-29 01:02:03 Tue 060 01AM") &&
         !strcmp(ctime(&leapDay), "Tue Feb 29 01:02:03 2000\n"));
  date.tm_mon -= 365;
  assert(timegm(&date) == -8117877 && date.tm_year == 69 && date.tm_mon == 8 && date.tm_wday == 1);
  const time_t ends[] = {-1, 978307199, 978307200, 4107542400};
  const int days[] = {364, 365, 0, 59};
  for (int i = 0; i < 4; i++) assert(gmtime(&ends[i])->tm_yday == days[i]);
}

static void options(void) {
  char* words[] = {"program", "file", "-vn", "3", "--si=4", "-q", "--", "-v", 0};
  const struct option names[] = {{"size", required_argument, 0, 's'}, {0, 0, 0, 0}};
  opterr = 0;
  assert(getopt_long(8, words, "vn:", names, 0) == 'v');
  assert(getopt_long(8, words, "vn:", names, 0) == 'n' && atoi(optarg) == 3);
  assert(getopt_long(8, words, "vn:", names, 0) == 's' && atoi(optarg) == 4);
  assert(getopt_long(8, words, "vn:", names, 0) == '?' && optopt == 'q');
  assert(getopt_long(8, words, "vn:", names, 0) == -1 && optind == 6 && !strcmp(words[6], "file"));
}

int main(void) {
  scans();
  dates();
  options();
  srand48(1);
  assert(lrand48() == 89400484 && mrand48() == 1952030186 && (int)(drand48() * 1000) == 834);
  char noise[3];
  struct timespec resolution;
  assert(getrandom(noise, 3, 0) == 3 && clock_getres(CLOCK_MONOTONIC, &resolution) == 0 &&
         resolution.tv_sec == 0);
  assert(ffsl(1L << 40) == 41 && strcasecmp("Ab", "aB") == 0);
}
