# @namespace, @include and @nsinclude.

# Qualified names
$ awk -e '@namespace "n"; function f() { return v } BEGIN { v = 1; awk::v = 2; ALL = 3 }' -e 'BEGIN { print v, n::v, n::f(), ALL }'
2 1 1 3
$ mkdir lib; printf '@namespace "m"\nfunction twice(x) { return 2 * x }\n' > lib/m.awk; AWKPATH=lib awk -e '@include "m"' -e 'BEGIN { print m::twice(4) }'
8
$ echo 'function twice(n) { return 2 * n }' >lib.awk; printf '@namespace "calc"\n@nsinclude "lib.awk"\nBEGIN { print calc::twice(4) }\n' >main.awk; awk -f main.awk
8

# A file is included once
$ echo 'function f() { return 1 }' > lib.awk; awk -i lib -i lib.awk -e '@include "lib"' -e 'BEGIN { print f() }'
1
