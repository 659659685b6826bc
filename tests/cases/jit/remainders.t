# `%` on integers of any size, in hot loops.

# A linear congruential generator, whose products pass 2^53
$ awk 'BEGIN { for (i = 0; i < 200000; i++) s = (s * 1103515245 + 12345) % 2147483648; m = 2147483647; t = 1; for (i = 0; i < 200000; i++) t = t * 1103515245 % m; print s, t }'
2013628928 1353114566

# The bounds of integer division
$ awk 'BEGIN { split("0 -0 -7 7.5 4503599627370497 9223372036854774784 9223372036854775808 1e19 -9223372036854775808", v); d = 1000003; for (i = 1; i in v; i++) print v[i] % 1000003, v[i] % d, v[i] % 4096, 2^63 % (v[i] ? v[i] : 1) }'
0 0 0 0
0 0 0 0
-7 -7 -7 1
7.5 7.5 7.5 0.5
612149 612149 1 4503599627368449
674321 674321 3072 1024
675345 675345 0 0
999733 999733 0 9223372036854775808
-675345 -675345 0 0

# Long stored text that starts like a number is compared as text
$ printf '%s\n' '10.0.0.1 - - GET /' '9.0.0.1 - - GET /x' '10                  ' '9.000000000000000000' '   10  9           ' '10 	              ' | awk '{ v[NR] = $0 } END { for (i = 1; i <= NR; i++) { for (j = 1; j <= NR; j++) printf "%d", v[i] < v[j]; print "" } }'
010100
000100
110000
001001
111101
110000
