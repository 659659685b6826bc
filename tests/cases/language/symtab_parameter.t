# A parameter that is given SYMTAB reaches the variables themselves. gawk agrees, except where a comment says otherwise.

# Assigning, and reading a variable that has changed since the call began
$ awk 'function set(t, k, v) { t[k] = v } BEGIN { x = 1; set(SYMTAB, "x", 5); print x }'
5
$ awk 'function f(t) { print t["x"]; x = 2; print t["x"], ("x" in t), ("nothing" in t) } BEGIN { x = 1; f(SYMTAB) }'
1
2 1 0

# Other ways to change a variable
$ awk 'function f(t) { print t["n"]++, ++t["n"]; t["n"] *= 10; t["s"] = t["s"] "c"; sub(/a/, "A", t["s"]) } BEGIN { n = 1; s = "ab"; f(SYMTAB); print n, s }'
1 3
30 Abc
$ echo line | awk 'function f(t) { getline t["s"] } BEGIN { s = "old"; f(SYMTAB); print s }'
line

# A variable that is an array
$ awk 'function f(t) { t["a"][2] = t["a"][1] + 1; t["a"][3][4]++; delete t["a"][1]; print isarray(t["a"]), length(t["a"]) } BEGIN { a[1] = 5; f(SYMTAB); print (1 in a), a[2], a[3][4] }'
1 2
0 6 1

# Special variables
$ printf 'a b c\nd e\n' | awk 'function get(t, k) { return t[k] } { print get(SYMTAB, "NR"), get(SYMTAB, "NF") }'
1 3
2 2

# An assignment to a special variable takes effect, as it does through SYMTAB by name. In gawk, neither does
$ echo a:b:c | awk 'function set(t, k, v) { t[k] = v } BEGIN { set(SYMTAB, "FS", ":"); set(SYMTAB, "OFS", "-") } { set(SYMTAB, "NF", 2); print }'
a-b

# Passed on, and through an indirect call
$ awk 'function inner(t) { t["x"]++ } function outer(t) { inner(t); inner(t) } BEGIN { x = 1; outer(SYMTAB); print x }'
3
$ awk 'function set(t) { t["x"] = 5 } BEGIN { x = 1; f = "set"; @f(SYMTAB); print x }'
5

# An ordinary array through the same parameter stays ordinary
$ awk 'function f(t) { t["x"] += 10; t["a"][1] = t["x"] } BEGIN { x = 1; a[1]; own["x"] = 2; f(own); print x, own["x"], own["a"][1]; f(SYMTAB); f(fresh); print x, a[1], own["x"], fresh["x"] }'
1 12 12
11 11 12 10
$ awk 'function bump(t) { t["x"]++ } BEGIN { x = 0; for (i = 0; i < 30000; i++) if (i % 3) bump(own); else bump(SYMTAB); print x, own["x"] }'
10000 20000

# In the main rules, every record counts
$ seq 20 | awk 'function add(t, k, v) { t[k] += v } BEGIN { total = 0 } { add(SYMTAB, "total", $1) } END { print total }'
210

# A name that is no variable is an error, as it is without the function
$ awk 'function f(t) { t["nothing"] = 1 } BEGIN { f(SYMTAB) }' 2>&1
rawk: command line:1: error: SYMTAB has no element "nothing": there is no such variable
    function f(t) { t["nothing"] = 1 } BEGIN { f(SYMTAB) }
                                 ^
  in f, called at command line:1
[2]

# No variable can be removed, so an attempt gets a warning. gawk refuses most of these, and corrupts its table on `delete`
$ awk 'function f(t) { delete t["x"] } BEGIN { x = 1; own["x"]; f(own); print length(own); f(SYMTAB); f(SYMTAB); print x }' 2>&1
0
rawk: command line:1: warning: this array is SYMTAB, whose variables cannot be deleted or replaced; assign each one, or work on a copy of the array
1
$ for s in 'delete t' 'split("a", t)' 'patsplit("a", b, /a/, t)' 'match("a", /a/, t)' 'asorti(t)' 'b[1]; asort(b, t)' 'intdiv(7, 2, t)'; do awk -l intdiv "function f(t) { $s } BEGIN { f(SYMTAB) }" 2>&1; done | uniq -c
      7 rawk: command line:1: warning: this array is SYMTAB, whose variables cannot be deleted or replaced; assign each one, or work on a copy of the array

# An element of SYMTAB that is an array is emptied like any other
$ awk 'function f(t) { delete t["a"]["old"]; split("p q", t["b"]) } function g(t) { delete t } BEGIN { a["old"]; b[7]; c[1]; f(SYMTAB); g(SYMTAB["c"]); print length(a), length(b), length(c) }' 2>&1
0 2 0
