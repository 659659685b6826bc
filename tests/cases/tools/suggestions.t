# A likely mistake gets a suggestion.

# Near names
$ echo a | awk '{ print lenght($0) }' 2>&1 | grep -c length
1
$ awk 'BEGIN { print substring("a", 1) }' 2>&1 | head -n 1
rawk: command line:1: error: function `substring` is not defined; did you mean `substr`?
$ awk 'BEGIN { print toUpper("a") }' 2>&1 | head -n 1
rawk: command line:1: error: function `toUpper` is not defined; did you mean `toupper`?
$ awk 'BEGIN { print strlen("a") }' 2>&1 | head -n 1
rawk: command line:1: error: function `strlen` is not defined; did you mean `length`?
$ for name in strf strto; do awk "BEGIN { $name(1) }" 2>&1 | grep -o 'did you.*'; done
did you mean `strftime`?
did you mean `strtonum`?
$ awk 'BEGIN { print ord("a") }' 2>&1 | head -n 1
rawk: command line:1: error: function `ord` is not defined; it comes with `@load "ordchr"`

# Habits from other languages
$ awk '$1 == 1 and $2 > 1' 2>&1 | grep -c '&&'
1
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

# Programs saved by a word processor
$ awk 'BEGIN { print “hi” }' 2>&1 | grep -c -e '"' -e quote
1
$ echo 'BEGIN { print 1 }' | iconv -t UTF-16 > p.awk; awk -f p.awk 2>&1 | grep -a -c -e UTF-16 -e '^1$'
1
