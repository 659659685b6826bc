# Splitting a record into fields, and assigning to them.

# Assigning to a field, NF or $0
$ echo ' a  b c ' | awk '{ print NF; $5 = "e"; print; NF = 2; print; $0 = "x y z"; print $3; OFS = "-"; $1 = $1; print; x = $9; print NF }'
3
a b c  e
a b
z
x-y-z
3
$ echo 'a b' | awk '{ $1 = $1; OFS = "-"; print }'
a b
$ echo 'a b c' | awk '{ $2 = ""; print NF, $0; $0 = $0; print NF; NF++; print $0 "|"; NF = 0; print "[" $0 "]"; $3 = 1; print }'
3 a  c
2
a c |
[]
  1
$ echo '1 2' | awk '{ $1 = 0.1 + 0.2; CONVFMT = "%.2f"; print; $2 = 1 / 3; print; print $2; $0 = 10; print ($0 < 9), NF }'
0.30 2
0.30 0.33
0.333333
0 1
$ echo 'a:b:c:d' | awk -F: -v OFS=: '{ $3 = "x"; print; $7 = "y"; print; NF = 2; print; OFS = "-"; $1 = $1; print }'
a:b:x:d
a:b:x:d:::y
a:b
a-b

# FS
$ printf 'a:b c\nd:e f\n' | awk '{ FS = ":"; print $1 }'
a:b
d
$ echo 'a|b.c' | awk -F'|' '{ print $2; print split($2, p, "."), split("a  b", p, / /), split("abc", p, ""), split("", p), length(p) }'
b.c
2 3 3 0 0
$ printf 'a\t\tb\n' | awk -F'\t' '{ print NF }'; echo ' a b' | awk -F'[ ]' '{ print NF }'; echo 'a,;b' | awk -F'[,;]+' '{ print $2 }'
3
3
b
$ echo 'aXbxc' | awk 'BEGIN { IGNORECASE = 1; FS = "x" } { print NF; FS = "[x]"; $0 = $0; print NF, split($0, p, "x") }'
2
3 2
$ echo 'añb' | awk -v FS= '{ print NF, $2 }'; echo 'añbñc' | awk -F ñ '{ print NF, $3 }'; echo 'abc' | awk -F 'x*' '{ print NF }'
3 ñ
3 c
1
$ echo 'atb' | awk -Ft '{ print NF }'; printf 'a\tb\n' | awk --traditional -Ft '{ print $2 }'
2
b

# FPAT and FIELDWIDTHS
$ echo 'a,"b,c",,d' | awk -v 'FPAT=([^,]*)|("[^"]+")' '{ print NF, $2 }'; echo abcdefgh | awk -v 'FIELDWIDTHS=2 1:2 *' '{ print $1, $2, $3 }'
4 "b,c"
ab de fgh
$ printf 'abcdef\nab\n\n' | awk -v 'FIELDWIDTHS=2 1:2 3' '{ print NF, $2, PROCINFO["FS"] }'
3 de FIELDWIDTHS
1  FIELDWIDTHS
0  FIELDWIDTHS
$ printf 'a,,\n,\n\n' | awk -v 'FPAT=[^,]*' '{ print NF }'
3
2
0

# END keeps the last record
$ printf 'a b\nc d' | awk 'END { print NR, NF, $0 }'
2 2 c d
