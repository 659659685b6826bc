# --check, --lint, the formatter, the profile and coverage, and what an error says.

# What --check finds
$ awk --check '{ total += $1 } END { print totl }' 2>&1 | grep ^rawk
rawk: command line:1: warning: `totl` is read but never set; did you mean `total`?
$ awk --check '{ kept = $1 } END { print Nr, missing }' 2>&1 | grep ^rawk
rawk: command line:1: warning: `kept` is set but never read
rawk: command line:1: warning: `Nr` is read but never set; did you mean `NR`?
rawk: command line:1: warning: `missing` is read but never set
$ awk --check 'function twice(x) { return 2 * x } { print twise($1) }' 2>&1 | grep ^rawk
rawk: command line:1: warning: function `twise` is not defined; did you mean `twice`?
$ awk --check '{ while ($1 = 2) print; print ($2 = "a" && $3) ? 1 : 0 }' 2>&1 | grep ^rawk
rawk: command line:1: warning: this `=` assigns; to compare, write `==`
rawk: command line:1: warning: this `=` assigns; to compare, write `==`
$ awk --check '{ printf "%d %*s\n", 1, 2; x = sprintf("%s", 1, 2); printf "%d", "ten"; print x }' 2>&1 | grep ^rawk
rawk: command line:1: warning: this format takes 3 arguments, and is given 2
rawk: command line:1: warning: this format takes 1 argument, and is given 2
rawk: command line:1: warning: `%d` takes a number, and this string is none
$ awk --check '{ next; print } END { while (1) { break; print } exit; print }' 2>&1 | grep ^rawk
rawk: command line:1: warning: this can never run, because `next` comes before it
rawk: command line:1: warning: this can never run, because `break` comes before it
rawk: command line:1: warning: this can never run, because `exit` comes before it
$ awk --check 'function a() { b() } function b() { for (k in ENVIRON) print k } END { for (k in ARGV) a() }' 2>&1 | grep ^rawk
rawk: command line:1: warning: this loop calls `b`, which changes `k` too; make `k` a parameter there
$ awk --check 'begin { FS = "," } BEGN { print } End { print NR }' 2>&1 | grep ^rawk
rawk: command line:1: warning: `begin` is read but never set; did you mean `BEGIN`?
rawk: command line:1: warning: `BEGN` is read but never set; did you mean `BEGIN`?
rawk: command line:1: warning: `End` is read but never set; did you mean `END`?
$ awk --check '{ print $1 +' 2> /dev/null
[1]

# What it leaves alone
$ awk --check -v limit=3 '$1 > limit { print $1, label }' label=x
$ awk --check '!seen[$0]++ && !quiet { if ((x = $1)) print x; while (n = split($0, a)) print a[n] }'
$ awk --check 'function f(n,   i) { for (i = 0; i < n; i++) Last = i } { for (i = 1; i <= NF; i++) f($i) }'
$ awk --check 'NR == FNR { wanted[$1]; next } $1 in wanted { printf "%2$s %1$s %%\n", $1, $2 }'
$ awk --check '{ switch ($1) { case 1: exit; break; default: print } }'
$ awk --check '/start/ { begin = 1 } begin { print } end && NR > end { exit }'
$ awk --check -l ordchr --table '{ print ord(@"a"), FIELDS[1] }'

# Checks at run time
$ echo a | awk --lint '{ if (NR > 1) x = 1; print x $2 substr($1, 0); delete a[1]; print int($1 "") }' 2>&1
rawk: command line:1: warning: `x` is read before it has been set (FILENAME=- FNR=1)
rawk: command line:1: warning: this field is past the last (FILENAME=- FNR=1)
rawk: command line:1: warning: `substr` starts at 0, but the first character is 1 (FILENAME=- FNR=1)
a
rawk: command line:1: warning: there is no element "1" to delete (FILENAME=- FNR=1)
rawk: command line:1: warning: `int` takes a number, and is given "a" (FILENAME=- FNR=1)
0
$ seq 3 | awk --lint 'function f(x) { return x } { f() }' 2>&1
rawk: command line:1: warning: `x` is read before it has been set (FILENAME=- FNR=1)
$ echo a | awk --lint=invalid '{ print $2 x substr($1, 1.5) }' 2>&1
rawk: command line:1: warning: `substr` is given a fraction (FILENAME=- FNR=1)
a
$ echo a | awk --lint=fatal '{ print "before"; print $2 }' 2> /dev/null
before
[2]
$ awk 'BEGIN { print x + 0; LINT = 1; print y + 0; LINT = 0; print z + 0 }' 2>&1 | grep -c warning
1
$ awk -v LINT=fatal 'BEGIN { print x }' 2> /dev/null
[2]
$ echo 'BEGIN { print 1 }' > p.awk; awk --lint -i p.awk -f p.awk 2>&1
rawk: error: "p.awk" is both included and given as a program file
[2]

# The formatter runs nothing, and keeps what the program means
$ awk -o 'BEGIN { print "ran" }'; cat awkprof.out
BEGIN {
	print "ran"
}
$ awk -o- 'END { print > "a" "b"; print(1 > 2) | "c"; x = - -y; "a" "b" | getline z; print 0x1F, 1e3, "\t\"é\351" } NR == 1, /x/'
NR == 1, /x/ {
	print
}
(empty)
END {
	print > ("a" "b")
	print(1 > 2) | "c"
	x = - -y
	("a" "b") | getline z
	print 0x1F, 1e3, "\t\"é\351"
}
$ awk -o- '{ do n++; while (n < 3); for (;;) break; for (k in a) delete a[k]; switch (n) { case /x/: next; default: exit 1 } }'
{
	do {
		n++
	} while (n < 3)
	for (;;) {
		break
	}
	for (k in a) {
		delete a[k]
	}
	switch (n) {
	case /x/:
		next
	default:
		exit 1
	}
}
$ awk -o- '{ if (a) print 1 # one
> else if (b) print 2; # two
> else { print 3 } }'
{
	if (a) {
		print 1	# one
	} else if (b) {
		print 2	# two
	} else {
		print 3
	}
}
$ printf '#!/bin/awk -f\n@load "ordchr"\n@namespace "n"\nBEGIN { x = awk::y NR }\n' > p; awk -o- -f p | sed 's/^#/|#/'
|#!/bin/awk -f
(empty)
@load "ordchr"
(empty)
(empty)
@namespace "n"
(empty)
BEGIN {
	x = awk::y NR
}
$ printf '@load "ordchr" # for ord\nfunction f() { # f\nif (a) # why\nreturn\nelse # why not\nx = 1 }\n' > p; awk -o- -f p
@load "ordchr"	# for ord
(empty)
function f()
{
	# f
	if (a) {
		# why
		return
	} else {
		# why not
		x = 1
	}
}
$ awk -ono/such 'BEGIN { }' 2>&1
rawk: error: cannot write "no/such": No such file or directory
[2]

# A report's path is tried before the run, and a program that is formatted in place survives a failure
$ for option in -pno/such --coverage=no/such; do awk $option 'BEGIN { print "ran" }' 2>&1; done
rawk: error: cannot write "no/such": No such file or directory
rawk: error: cannot write "no/such": No such file or directory
[2]
$ mkdir d; seq 999 > c; awk -l filefuncs -pp --coverage=c 'BEGIN { chdir("d") }'; ls d; grep -c chdir p; tail -n 1 c
1
end_of_record
$ echo 'BEGIN{x=1}' > p; chmod 750 p; awk -f p -op; cat p; stat -c %a p
BEGIN {
	x = 1
}
750
$ seq 999 | sed 's/.*/{x=&}/' > p; (trap '' XFSZ; ulimit -f 1; awk -f p -op 2>&1); wc -l < p; ls -A
rawk: error: cannot write "p": File too large
999
p
$ seq 999 | sed 's/.*/{x=&}/' > p; ln -s p l; (trap '' XFSZ; ulimit -f 1; awk -f l -ol 2>&1); wc -l < p
rawk: error: cannot write "l": File too large
999
$ echo 'BEGIN{x=1}' > p; ln -s p l; awk -f l -ol; readlink l; wc -l < p
p
3
$ echo 'BEGIN{x=1}' > p; (exec 3>&-; ulimit -n 4; awk -f p -op) 2>&1; cat p
rawk: error: cannot write "p": Too many open files
BEGIN{x=1}
$ awk -o/dev/stdout 'BEGIN{x=1}' | wc -l; echo old > out; { awk -o/dev/stdout 'BEGIN{x=1}'; echo more; } >> out; tail -n 1 out
3
more
$ mkfifo f; cat f > out & awk -of 'BEGIN{x=1}'; wait; wc -l < out; test -p f
3

# Counts are exact, on any number of threads and after an error
$ seq 100000 | awk -j2 -p- 'function f(x) { return x % 2 } f($1) { for (i = 0; i < 3; i++) n++ }' | sed 1,4d
100000  f($1) { # 50000
150000  	for (i = 0; i < 3; i++) {
150000  		n++
		}
	}
(empty)
(empty)
	# Functions, listed alphabetically
(empty)
100000  function f(x)
	{
100000  	return (x % 2)
	}
$ seq 1000 | awk -p- '/999/' | sed 1,5d
  1000  /999/ { # 1
     1  	print
	}
$ printf 'function f(x) {\n return 1 / x\n}\nfunction g() { }\n{ f($1) }\nEND { print }\n' > p; echo 0 | awk --coverage=c -f p 2> /dev/null; cat c
TN:
SF:p
FN:1,f
FN:4,g
FNDA:1,f
FNDA:0,g
FNF:2
FNH:1
DA:2,1
DA:5,1
DA:6,0
LF:3
LH:2
end_of_record

# An error shows the calls that led to it, in either tier
$ printf 'function a(x) { return 1 / x }\nfunction b(x) { return a(x) + 1 }\nBEGIN { for (i = 3e6; i >= 0; i--) s += b(i) }\n' > p; awk -f p 2>&1
rawk: p:1: error: division by zero
    function a(x) { return 1 / x }
                             ^
  in a, called at p:2
  in b, called at p:3
[2]
$ awk 'function f(n) { return n ? f(n - 1) : 1 / n } BEGIN { f(100) }' 2>&1 | sed 1,3d
  in f, called at command line:1, 100 times over
  in f, called at command line:1
$ awk 'function f(n) { return n ? g(n - 1) : 1 / n } function g(n) { return f(n) } BEGIN { f(100) }' 2>&1 | sed 1,9d
  in f, called at command line:1
  in g, called at command line:1
  and so on, through 193 more calls
$ awk 'function order(a, b, c, d) { return 1 / 0 } BEGIN { x[1]; x[2]; asort(x, y, "order") }' 2>&1
rawk: command line:1: error: division by zero
    function order(a, b, c, d) { return 1 / 0 } BEGIN { x[1]; x[2]; asort(x, y, "order") }
                                          ^
  in order, called at command line:1
[2]

# Near names
$ awk 'BEGIN { print substring("a", 1) }' 2>&1 | head -n 1
rawk: command line:1: error: function `substring` is not defined; did you mean `substr`?
$ awk 'BEGIN { print toUpper("a") }' 2>&1 | head -n 1
rawk: command line:1: error: function `toUpper` is not defined; did you mean `toupper`?
$ printf 'price,item\n1,a\n' | awk --table '{ print @"prise" }' 2>&1 | sed -n 2p
did you mean "price"?
$ echo '{"status":1,"user":{"id":2}}' | awk --jsonl '@"staus" || @"id" || @"other"' 2>&1
rawk: warning: no line that was read has a member "staus"; did you mean "status"?
rawk: warning: no line that was read has a member "id"; did you mean "user.id"?
rawk: warning: no line that was read has a member "other"
$ awk --tabel 1 2>&1 | head -n 1
rawk: there is no option --tabel; did you mean --table?
$ awk 'BEGIN { print strlen("a") }' 2>&1 | head -n 1
rawk: command line:1: error: function `strlen` is not defined; did you mean `length`?
$ for name in strf strto; do awk "BEGIN { $name(1) }" 2>&1 | grep -o 'did you.*'; done
did you mean `strftime`?
did you mean `strtonum`?
$ awk 'BEGIN { print ord("a") }' 2>&1 | head -n 1
rawk: command line:1: error: function `ord` is not defined; it comes with `@load "ordchr"`

# Habits from other languages
$ for word in elif elsif elseif; do awk "{ if (a) { print 1 } $word (b) { print 2 } }" 2>&1 | grep -o 'in place.*'; done
in place of `elif`, write `else if`
in place of `elsif`, write `else if`
in place of `elseif`, write `else if`
$ awk '{ foreach (k in a) print k }' 2>&1 | grep -o 'in place.*'
in place of `foreach`, write `for (key in array)`
$ for program in '$1 === 1' '$1 <> 1' '{ x = $1 . $2 }'; do awk "$program" 2>&1 | head -n 1; done
rawk: command line:1: error: unexpected `=`; expected an expression; to compare, write `==`
rawk: command line:1: error: unexpected `>`; expected an expression; for "not equal", write `!=`
rawk: command line:1: error: unexpected `.`; to join strings, put them side by side
