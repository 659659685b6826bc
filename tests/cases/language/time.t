# strftime, mktime and time zones.

# Formats
$ awk 'BEGIN { t = mktime("2024 02 29 12 00 00"); print t, strftime("%F %T %a %j", t), (systime() > t) }'
1709208000 2024-02-29 12:00:00 Thu 060 1
$ awk 'BEGIN { print strftime("%c|%x|%X|%D|%e|%j|%U|%V|%G|%u|%y|%p|%r|%s|%z|%Z|%Ey|%-d|%_H|%^a|%%|%q|%", 86400 * 365, 1) }'
Fri Jan  1 00:00:00 1971|01/01/71|00:00:00|01/01/71| 1|001|00|53|1970|5|71|AM|12:00:00 AM|31536000|+0000|GMT|71|1| 0|FRI|%|%q|%
$ awk 'BEGIN { print strftime("[%10A][%10B][%6Z][%#b]", 0) }'
[  Thursday][   January][   UTC][JAN]

# Time zones
$ TZ=America/New_York awk 'BEGIN { print strftime("%H %Z", 1720000000), strftime("%H", 1720000000, 1) }'
05 EDT 09
$ TZ=Europe/Paris awk 'BEGIN { print mktime("2024 7 1 12 0 0"), mktime("2024 7 1 12 0 0 0"), mktime("2024 14 -3 25 61 0"), mktime("2024 7 1 12 0 0", 1), mktime("2024 1") }'
1719828000 1719831600 1738112460 1719835200 -1
$ awk 'BEGIN { print strftime("%H %Z", 0); ENVIRON["TZ"] = "JST-9"; print strftime("%H %Z", 0); PROCINFO["strftime"] = "x"; print strftime() }'
00 UTC
09 JST
x

# Years far from today
$ awk 'BEGIN { print mktime("9999 12 31 00 00 00"); print strftime("%F %T", 253402300799) }'
253402214400
9999-12-31 23:59:59
$ awk 'BEGIN { print strftime("%Y", 1600000000000) }'
52671
$ awk 'BEGIN { print mktime("52671 12 25 12 26 40"), strftime("%s %F", -1e12), length(strftime("a\0%Y", 0)), "[" strftime("%Y", 1e300) "]" }'
1600000000000 -1000000000000 -29719-04-05 6 []

# The GNU conversions and flags are the same with every C library
$ awk 'BEGIN { print strftime("%k|%l|%P|%^a|%#Z|%-j|%_5m|%05e|%C|%g|%W|%10F|%3s|%Z|%z|%", 86400 * 40 + 3600) }'
 1| 1|am|TUE|utc|41|    2|00010|19|70|06|1970-02-10|3459600|UTC|+0000|%
$ awk -l time 'BEGIN { print strptime("2024-03-10 01:02:03 +0900", "%F %T %z"), strptime("86400", "%s"), strptime("2024 70", "%Y %j"), strptime("mar 5 7PM 99", "%B %e %I%p %y"), strptime("2024-13-01", "%F") }'
1710032523 86400 1710028800 920660400 -1
$ awk 'BEGIN { print strftime("%9999999999d", 0) }' 2>&1 | head -n 1 | cut -d: -f5-
 a string would be over the limit of 2147483647 bytes
