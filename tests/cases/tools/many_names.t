# Looking for misspelt names takes time about linear in their number. A quadratic search would run into the timeout.

# Many variables that are never set, and many that are never read. The one misspelling still gets its suggestion.
$ awk 'BEGIN { for (i = 0; i < 20000; i++) printf "BEGIN { value_%d = other_%d }\n", i, i; print "END { total = 1; print totl }" }' > p; timeout 30 awk --check -f p 2> err; grep -c warning: err; grep 'did you mean' err
40001
rawk: p:20001: warning: `totl` is read but never set; did you mean `total`?

# Many undefined functions beside many defined ones, with and without --check
$ awk 'BEGIN { for (i = 0; i < 10000; i++) printf "function known_%d() { absent_%d() }\n", i, i; print "BEGIN { knwon_77() }" }' > p; timeout 30 awk --check -f p 2>&1 | grep 'did you mean'; timeout 30 awk -f p 2>&1 | head -1
rawk: p:10001: warning: function `knwon_77` is not defined; did you mean `known_77`?
rawk: p:10001: error: function `knwon_77` is not defined; did you mean `known_77`?

# Many loops that call into a long chain of functions
$ awk 'BEGIN { n = 20000; for (i = 0; i < n; i++) printf "function f%d() { f%d() }\nEND { for (i = 0; i < 2; i++) f0() }\n", i, (i + 1) % n }' > p; timeout 30 awk --check -f p; echo $?
0
