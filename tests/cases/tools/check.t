# --check reports likely mistakes without running the program.

# What it finds
$ awk --check '{ total += $1 } END { print totl }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: `totl` is read but never set; did you mean `total`?
$ awk --check '{ kept = $1 } END { print Nr, missing }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: `kept` is set but never read
rawk: command line:1: warning: `Nr` is read but never set; did you mean `NR`?
rawk: command line:1: warning: `missing` is read but never set
$ awk --check 'function twice(x) { return 2 * x } { print twise($1) }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: function `twise` is not defined; did you mean `twice`?
$ awk --check '{ while ($1 = 2) print; print ($2 = "a" && $3) ? 1 : 0 }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: this `=` assigns; to compare, write `==`
rawk: command line:1: warning: this `=` assigns; to compare, write `==`
$ awk --check '{ printf "%d %*s\n", 1, 2; x = sprintf("%s", 1, 2); printf "%d", "ten"; print x }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: this format takes 3 arguments, and is given 2
rawk: command line:1: warning: this format takes 1 argument, and is given 2
rawk: command line:1: warning: `%d` takes a number, and this string is none
$ awk --check '{ next; print } END { while (1) { break; print } exit; print }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: this can never run, because `next` comes before it
rawk: command line:1: warning: this can never run, because `break` comes before it
rawk: command line:1: warning: this can never run, because `exit` comes before it
$ awk --check 'function a() { b() } function b() { for (k in ENVIRON) print k } END { for (k in ARGV) a() }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: this loop calls `b`, which changes `k` too; make `k` a parameter there
$ awk --check 'begin { FS = "," } BEGN { print } End { print NR }' 2> err; echo $?; grep ^rawk err
1
rawk: command line:1: warning: `begin` is read but never set; did you mean `BEGIN`?
rawk: command line:1: warning: `BEGN` is read but never set; did you mean `BEGIN`?
rawk: command line:1: warning: `End` is read but never set; did you mean `END`?
$ awk --check '{ print $1 +' 2>&1
rawk: command line:1: error: unexpected end of the line; expected an expression
    { print $1 +
                ^
[1]
$ awk --check 'BEGIN { system("touch ran") } END { print lenght(1) }' 2>err; echo $?; cat err; ls
1
rawk: command line:1: warning: function `lenght` is not defined; did you mean `length`?
    BEGIN { system("touch ran") } END { print lenght(1) }
                                              ^
err
$ echo 'function f(n) { for (i = 0; i < n; i++) s += g(i); return s } function g(n) { for (i = 0; i < n; i++) t++; return t } BEGIN { print f(3) }' > p; awk --check -f p 2>&1
rawk: p:1: warning: this loop calls `g`, which changes `i` too; make `i` a parameter there
    function f(n) { for (i = 0; i < n; i++) s += g(i); return s } function g(n) { for (i = 0; i < n; i++) t++; return t } BEGIN { print f(3...
                                       ^
[1]

# What it leaves alone
$ awk --check -v limit=3 '$1 > limit { print $1, label }' label=x 2>&1
$ awk --check '!seen[$0]++ && !quiet { if ((x = $1)) print x; while (n = split($0, a)) print a[n] }' 2>&1
$ awk --check 'function f(n,   i) { for (i = 0; i < n; i++) Last = i } { for (i = 1; i <= NF; i++) f($i) }' 2>&1
$ awk --check 'NR == FNR { wanted[$1]; next } $1 in wanted { printf "%2$s %1$s %%\n", $1, $2 }' 2>&1
$ awk --check '{ switch ($1) { case 1: exit; break; default: print } }' 2>&1
$ awk --check '/start/ { begin = 1 } begin { print } end && NR > end { exit }' 2>&1
$ awk --check -l ordchr --table '{ print ord(@"a"), FIELDS[1] }' 2>&1
$ awk --check '{ n[$1]++ } END { for (k in n) print k, n[k] }' 2>&1
