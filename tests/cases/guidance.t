# Messages, lint, the formatter, the profile and the manual.

# A likely slip gets a suggestion
$ echo a | awk '{ print lenght($0) }' 2>&1 | grep -c length
1
$ awk --headers 1 2>&1 | grep -c -w -e --header
1
$ echo 'BEGIN { print 1 }' > p.awk; awk p.awk 2>&1 | grep -c -e '-f'
1
$ awk 'BEGIN { print “hi” }' 2>&1 | grep -c -e '"' -e quote
1
$ echo 'BEGIN { print 1 }' | iconv -t UTF-16 > p.awk; awk -f p.awk 2>&1 | grep -a -c -e UTF-16 -e '^1$'
1
$ awk '$1 == 1 and $2 > 1' 2>&1 | grep -c '&&'
1
$ echo a,b > a.csv; awk '{ print $1 }' a.csv --csv 2>&1 | grep -c -e option -e before
1
$ printf '{\n  if ($1) {\n    print\n}\nEND { print NR }\n' > p.awk; awk -f p.awk 2>&1 | grep -q -i -e 'p.awk:[12]' -e 'line [12]' -e unclosed -e 'never closed'; echo $?
0

# A run-time error shows its place in the source, and the calls that led there
$ echo '1 0' | awk '{ print $1 / 1, $1 / $2 }' 2>&1 | grep -c -F '$1 / $2'
1
$ awk 'function inner(x) { return 1 / x } function middle(x) { return inner(x) } function outer(x) { return middle(x) } BEGIN { print outer(0) }' 2>&1 | grep -q outer; echo $?
0

# Lint
$ echo 1 | awk --lint '{ total += $1 } END { print totl }' 2>&1 | grep -q totl; echo $?
0
$ awk --lint=fatal 'BEGIN { print totl }' 2>/dev/null
[2]
$ echo 1 | awk --lint '{ if ($1 = 404) print }' 2>&1 | grep -q '=='; echo $?
0
$ awk --check 'BEGIN { system("touch ran") } END { print lenght(1) }' 2>err; echo $?; grep -q length err && ls
1
err
$ echo 'function f(n) { for (i = 0; i < n; i++) s += g(i); return s } function g(n) { for (i = 0; i < n; i++) t++; return t } BEGIN { print f(3) }' > p; awk --check -f p 2>&1 | grep -q '`i`'; echo $?
0
$ awk --check '{ n[$1]++ } END { for (k in n) print k, n[k] }' 2>&1

# The formatter and the profile, as gawk lays them out
$ echo 'BEGIN{x=1}' | awk -f - -o-
BEGIN {
	x = 1
}
$ printf '# sum\n$1>1{s+=$1 # add\n}\nfunction f(a,  b){if(a)return 1;else return}\n' > p; awk -f p -o- | sed 's/^#/|#/'
|# sum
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

# Coverage, in lcov's format
$ printf '$1 > 2 {\n  big++\n}\n$1 > 9 {\n  huge++\n}\n' > p.awk; seq 5 | awk --coverage=out -f p.awk; grep -e '^DA:2,' -e '^DA:5,' -e '^end_of' out
DA:2,3
DA:5,0
end_of_record

# The language is in the man page
$ awk --generate man | grep -q -w substr; echo $?
0
