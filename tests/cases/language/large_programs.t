# Compile time is about linear in the size of the program. A quadratic step would run into the timeout.

# Many cases in one switch
$ awk 'BEGIN { print "{ switch ($1) {"; for (i = 0; i < 100000; i++) printf "case \"k%d\": x = %d; break\n", i, i; print "} print x }" }' > p; echo k99999 | timeout 30 awk -f p
99999

# Many parameters, each of them used, and as many arguments
$ awk 'BEGIN { n = 100000; printf "function f(p0"; for (i = 1; i < n; i++) printf ", p%d", i; print ") {"; for (i = 0; i < n; i++) print "s += p" i; printf "}\nBEGIN { x = 1; f(x"; for (i = 1; i < n; i++) printf ", x"; print "); print s }" }' > p; timeout 30 awk -f p
100000

# Many column names
$ awk 'BEGIN { print "NR < 0 {"; for (i = 0; i < 100000; i++) printf "x = @\"c%d\"\n", i; print "}" }' > p; timeout 30 awk --csv -H --dump-bytecode -f p | grep -o 'column 99999' | uniq
column 99999

# Many warnings on one line
$ awk 'BEGIN { printf "function f() {} BEGIN {"; for (i = 0; i < 50000; i++) printf " f(1);"; print "}" }' > p; timeout 30 awk -f p 2>&1 | grep -c 'warning: `f` is called with more arguments than it has parameters'
50000

# Many strings to translate, and many namespaces to format
$ awk 'BEGIN { for (i = 0; i < 100000; i++) printf "BEGIN { print _\"m%d\" }\n", i }' > p; timeout 30 awk --gen-pot -f p | grep -c msgid
100000
$ awk 'BEGIN { for (i = 0; i < 100000; i++) printf "@namespace \"n%d\"\nBEGIN { x = 1 }\n", i }' > p; timeout 30 awk -o- -f p | grep -c @namespace
100000

# Duplicate cases are found by value, and labels of different types are not duplicates
$ for c in 'case 16: case 0x10:' 'case 0: case -0:' 'case "a": case "a":' 'case /a/: case /a/:' 'default: default:'; do awk "BEGIN { switch (1) { $c } }" 2>&1 | head -1; done | uniq -c | sed 's/^ *//'
5 rawk: command line:1: error: this switch already has the same case
$ awk 'BEGIN { switch (1) { case 1: case "1": case /1/: case @/1/: print "distinct" } }'
distinct
