# -p counts how often each statement ran.

# The layout is gawk's
$ seq 5 | awk -pprof '$1 > 2 { s += $1; if (s > 5) n++ }'; sed 1d prof
(empty)
	# Rule(s)
(empty)
     5  $1 > 2 { # 3
     3  	s += $1
     3  	if (s > 5) { # 2
     2  		n++
		}
	}

# Counts are exact, on any number of threads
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

# The path of a profile or a coverage report is opened before the run
$ for option in -pno/such --coverage=no/such; do awk $option 'BEGIN { print "ran" }' 2>&1; done
rawk: error: cannot write "no/such": No such file or directory
rawk: error: cannot write "no/such": No such file or directory
[2]
$ mkdir d; seq 999 > c; awk -l filefuncs -pp --coverage=c 'BEGIN { chdir("d") }'; ls d; grep chdir p; tail -n 1 c
     1  	chdir("d")
end_of_record
