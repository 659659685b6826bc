# Characters in a UTF-8 locale, and bytes in the C locale.

# Lengths and positions
$ echo 'héllo wörld' | awk '{ print length, substr($0, 2, 4), index($0, "w"), toupper($2), match($0, /ö./), RLENGTH; printf "%6s|%.2s|%c\n", $1, $1, 233 }'
11 éllo 7 WÖRLD 8 2
 héllo|hé|é
$ echo 'héllo' | LC_ALL=C awk '{ print length, index($0, "l") }'
6 4
$ printf 'caf\351 x\n' | awk '{ print length($1), NF, /caf/ }'
4 2 1
$ echo é | awk -b '{ print length }'; awk --assign=x=1 --field-separator=: --source='BEGIN { print x FS }'
2
1:

# Classes and case beyond ASCII
$ awk 'BEGIN { print ("৴" ~ /[[:alpha:]]/), ("ǅ" ~ /[[:upper:]]/), toupper("ᾳ") }'
0 1 ᾼ

# A line that getline copies knows whether it is ASCII, whatever the lines around it are
$ awk 'BEGIN { for (i = 1; i <= 9000; i++) print "a line of some length " (i % 3000 ? "e" : "é") }' > f; awk 'BEGIN { while ((getline line < "f") > 0) n[length(line)]++; for (k in n) print k, n[k] }'
23 9000
