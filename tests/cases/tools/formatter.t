# -o lays a program out as gawk does.

# It runs nothing, and keeps what the program means
$ echo 'BEGIN{x=1}' | awk -f - -o-
BEGIN {
	x = 1
}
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

# It keeps comments
$ printf '# sum\n$1>1{s+=$1 # add\n}\nfunction f(a,  b){if(a)return 1;else return}\n' > p; awk -f p -o-
(hash) sum
(empty)
$1 > 1 {
	s += $1	# add
}
(empty)
function f(a, b)
{
	if (a) {
		return 1
	} else {
		return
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
$ printf '#!/bin/awk -f\n@load "ordchr"\n@namespace "n"\nBEGIN { x = awk::y NR }\n' > p; awk -o- -f p
(hash)!/bin/awk -f
(empty)
@load "ordchr"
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

# The formatter's blank lines around a namespace
$ printf 'BEGIN { a::f() }\n@namespace "a"\nfunction f() { print 1 }\n' > p.awk; awk -o- -f p.awk | grep -c '^$'
2
$ printf '@namespace "a"\nBEGIN { }\n@namespace "b"\nEND { }\n' > p.awk; awk -o- -f p.awk
@namespace "a"
(empty)
BEGIN {
}
(empty)
@namespace "b"
(empty)
END {
}
