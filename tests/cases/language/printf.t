# Formats of printf and sprintf.

# Flags, widths and conversions
$ awk 'BEGIN { printf "%5s|%-5s|%.2s|%05d|%+d|% d|%x|%#o|%e|%g|%G|%*d|%.*f|%%|%i|%u\n", "a", "b", "xyz", 42, 1, 2, 255, 8, 1234.5, 1e-5, 1e-10, -4, 7, 1, 2.25, 3.9, 4 }'
    a|b    |xy|00042|+1| 2|ff|010|1.234500e+03|1e-05|1E-10|7   |2.2|%|3|4
$ awk 'BEGIN { printf "%c%c%c|%d|%d|%d|%.0f %.0f|%ld|%5.3d\n", 65, "hello", "66", "3abc", 2^53, 1e30, 0.5, 1.5, 7, 5 }'
Ah6|3|9007199254740992|1000000000000000019884624838656|0 2|7|  005
$ awk 'BEGIN { printf "%5s|%-+5d|% 05d|%#x|%#X|%#o|%+.2e|%G|%a|%5c|%-3c|%.3d|%.0d|%5%|%z\n", "é", 1, 2, 255, 255, 0, 12345.678, 1e-10, 1.5, "éx", 65, 7, 0 }'
    é|+1   | 0002|0xff|0XFF|0|+1.23e+04|1E-10|0x1.8p+0|    é|A  |007||%|%z
$ awk 'BEGIN { printf "%x %u %o %d %i %x|%5.1f %.10g %#.3g %#.0f %08.2f %-8.2e|\n", -1, -1, -1, -0.5, 1e18, 2^70, 0.25, 0.1, 1, 1, -1.005, 1 }'
ffffffffffffffff 18446744073709551615 1777777777777777777777 0 1000000000000000000 1.18059e+21|  0.2 0.1 1.00 1. -0001.00 1.00e+00|
$ awk 'BEGIN { n = -log(0); printf "%d %f %e %G %s\n", n, -n, n, n, n }'
+inf -inf +inf +INF +inf
$ awk 'BEGIN { printf "%g %g %g %g %g %g %g\n", 100000, 1000000, 999999.5, 0.0001, 0.00009999995, 0.5, 123456.5 }'
100000 1e+06 1e+06 0.0001 0.0001 0.5 123456
$ echo '65 x' | awk '{ printf "%c%c%c%c\n", $1, $2, $1 "", 8364 }'
Ax6€

# Positional arguments
$ awk 'BEGIN { printf "%2$s %1$s\n", "a", "b"; print "\x41\u00e9" }'
b a
Aé
$ awk 'BEGIN { printf "%*3$s|%2$-*3$.*4$s|\n", 1, 2, 3 }' 2>&1; awk 'BEGIN { printf "%1$*3$s|%2$-*3$.*4$s|\n", "a", "bcd", 4, 2 }'
rawk: command line:1: error: a format must give a position like 1$ to every conversion or to none
    BEGIN { printf "%*3$s|%2$-*3$.*4$s|\n", 1, 2, 3 }
            ^
   a|bc  |

# No digits, and so no prefix
$ awk 'BEGIN { printf "<%#.x>\n", 0 }'
<>
$ for m in '' -M; do awk $m 'BEGIN { printf "<%#3.X><%#.u><%#.o><%#x>\n", 0, 0, 0, 0 }'; done
<   ><><0><0>
<   ><><0><0>
