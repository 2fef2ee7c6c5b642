// Dates. The local time is UTC. The functions without `_r` share one structure and one text, as C17 7.27.3
// allows, so threads that call them race.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

/// A `struct tm`.
struct Date {
  int second;
  int minute;
  int hour;
  int day;
  int month;
  int year;
  int weekday;
  int yearDay;
  int isSummer;
  long offset;
  const char* zone;
};

namespace {

constexpr long secondsOfDay = 86'400;
constexpr const char* weekdays[] = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                    "Thursday", "Friday", "Saturday"};
constexpr const char* months[] = {"January", "February", "March",     "April",   "May",      "June",
                                  "July",    "August",   "September", "October", "November", "December"};

Date sharedDate __asm__("localtime's result");
Byte sharedText[26] __asm__("asctime's result");

long floorOf(long number, long divisor) { return number / divisor - (number % divisor < 0 ? 1 : 0); }

/// The days from 1970 to the start of a month, counted from 0. A year is taken to begin in March, so that a
/// leap day is its last.
long daysBefore(long year, long month) {
  year += floorOf(month - 2, 12);
  month -= 2 + 12 * floorOf(month - 2, 12);
  return 365 * year + floorOf(year, 4) - floorOf(year, 100) + floorOf(year, 400) + (153 * month + 2) / 5 -
         719'468;
}

class DateWriter {
 public:
  DateWriter(Byte* to, Word room, const Date& date) : to_(to), room_(room), date_(date) {}

  void write(const char* pattern) {
    for (; *pattern != 0; ++pattern) {
      if (*pattern != '%')
        put(*pattern);
      else
        convert(pattern[1] == 'E' || pattern[1] == 'O' ? *(pattern += 2) : *++pattern);
    }
  }
  /// The length, or 0 if the text does not fit.
  Word finish() { return put(0), count_ <= room_ ? count_ - 1 : 0; }

 private:
  void put(char letter) {
    if (count_++ < room_) to_[count_ - 1] = static_cast<Byte>(letter);
  }

  void number(long value, int digits, char padding = '0') {
    if (value < 0) put('-'), value = -value;
    long scale = 1;
    while (--digits > 0 || value / scale >= 10) scale *= 10;
    for (; scale != 0; scale /= 10)
      put(value < scale && scale != 1 ? padding : static_cast<char>('0' + value / scale % 10));
  }

  template <int count>
  void name(const char* const (&names)[count], int index, Word most) {
    check(index >= 0 && index < count, ErrorKind::InvalidArgument);
    for (const char* letter = names[index]; most != 0 && *letter != 0; --most) put(*letter++);
  }

  /// What a conversion stands for, or null.
  static const char* expansionOf(char letter) {
    switch (letter) {
      case 'c': return "%a %b %e %T %Y";
      case 'D':
      case 'x': return "%m/%d/%y";
      case 'F': return "%Y-%m-%d";
      case 'T':
      case 'X': return "%H:%M:%S";
      case 'R': return "%H:%M";
      case 'r': return "%I:%M:%S %p";
      case 'h': return "%b";
      case 'n': return "\n";
      case 't': return "\t";
      case 'z': return "+0000";
      default: return nullptr;
    }
  }

  void convert(char letter) {
    if (const char* expansion = expansionOf(letter)) return write(expansion);
    switch (letter) {
      case '%': return put('%');
      case 'a':
      case 'A': return name(weekdays, date_.weekday, letter == 'a' ? 3 : unlimited);
      case 'b':
      case 'B': return name(months, date_.month, letter == 'b' ? 3 : unlimited);
      case 'Z': return write(date_.zone == nullptr ? "UTC" : date_.zone);
      case 'C': return number((date_.year + 1900) / 100, 2);
      case 'd':
      case 'e': return number(date_.day, 2, letter == 'd' ? '0' : ' ');
      case 'H': return number(date_.hour, 2);
      case 'I': return number((date_.hour + 11) % 12 + 1, 2);
      case 'j': return number(date_.yearDay + 1, 3);
      case 'm': return number(date_.month + 1, 2);
      case 'M': return number(date_.minute, 2);
      case 'p': return put(date_.hour < 12 ? 'A' : 'P'), put('M');
      case 'S': return number(date_.second, 2);
      case 'u': return number((date_.weekday + 6) % 7 + 1, 1);
      case 'w': return number(date_.weekday, 1);
      case 'y': return number((date_.year + 1900) % 100, 2);
      case 'Y': return number(date_.year + 1900L, 1);
      default: refuseUse("strftime is not modelled for weeks of the year, or for flags");
    }
  }

  Byte* to_;
  Word room_;
  const Date& date_;
  Word count_ = 0;
};

}  // namespace

MODEL("gmtime_r", Date* splitTime(const long* time, Date* date)) {
  const long seconds = *time;
  const long days = floorOf(seconds, secondsOfDay);
  const auto rest = static_cast<int>(seconds - days * secondsOfDay);
  // The estimate is one year too late at most.
  long year = 1970 + floorOf(400 * (days + 2), 146'097);
  year -= daysBefore(year, 0) > days ? 1 : 0;
  long month = (days - daysBefore(year, 0)) / 31;
  month += daysBefore(year, month + 1) <= days ? 1 : 0;
  date->second = rest % 60;
  date->minute = rest / 60 % 60;
  date->hour = rest / 3600;
  date->day = static_cast<int>(days - daysBefore(year, month)) + 1;
  date->month = static_cast<int>(month);
  date->year = static_cast<int>(year - 1900);
  date->weekday = static_cast<int>(days + 4 - 7 * floorOf(days + 4, 7));
  date->yearDay = static_cast<int>(days - daysBefore(year, 0));
  date->isSummer = 0;
  date->offset = 0;
  date->zone = "GMT";
  return date;
}

MODEL("localtime_r", Date* splitLocalTime(const long* time, Date* date)) {
  return splitTime(time, date)->zone = "UTC", supposed(date);
}
MODEL("gmtime", Date* splitShared(const long* time)) { return splitTime(time, &sharedDate); }
MODEL("localtime", Date* splitLocalShared(const long* time)) { return splitLocalTime(time, &sharedDate); }
MODEL("tzset", void chooseZone()) {}

MODEL("timegm", long joinTime(Date* date)) {
  const long days = daysBefore(date->year + 1900L, date->month) + date->day - 1;
  const long time = days * secondsOfDay + date->hour * 3600L + date->minute * 60L + date->second;
  return splitTime(&time, date), time;
}
MODEL("mktime", long joinLocalTime(Date* date)) {
  if (date->isSummer > 0) refuseUse("mktime is not modelled for summer time");
  const long time = joinTime(date);
  return date->zone = "UTC", supposed(time);
}

MODEL("strftime", Word writeDate(Byte* to, Word room, const char* pattern, const Date* date)) {
  DateWriter writer(to, room, *date);
  return writer.write(pattern), writer.finish();
}

MODEL("asctime_r", Byte* describeDate(const Date* date, Byte* to)) {
  return writeDate(to, sizeof sharedText, "%c\n", date) == 0 ? nullptr : to;
}
MODEL("asctime", Byte* describeShared(const Date* date)) { return describeDate(date, sharedText); }
MODEL("ctime", Byte* describeTimeShared(const long* time)) { return describeShared(splitLocalShared(time)); }

MODEL("ctime_r", Byte* describeTime(const long* time, Byte* to)) {
  Date date;
  return describeDate(splitLocalTime(time, &date), to);
}

}  // namespace fencepost::runtime
