# A run-time error shows its place in the source and its record, and keeps earlier output.

# Division by zero
$ printf '1\n0\n' > f; printf '{\n  print 1 / $1\n}\n' > p.awk; awk -f p.awk f 2>&1
1
rawk: p.awk:2: error: division by zero (FILENAME=f FNR=2)
      print 1 / $1
              ^
[2]
$ awk 'BEGIN { print "kept"; x = 0; print 1 / x }' 2>&1
kept
rawk: command line:1: error: division by zero
    BEGIN { print "kept"; x = 0; print 1 / x }
                                         ^
[2]
$ echo '1 0' | awk '{ print $1 / 1, $1 / $2 }' 2>&1
rawk: command line:1: error: division by zero (FILENAME=- FNR=1)
    { print $1 / 1, $1 / $2 }
                       ^
[2]

# Arrays against scalars
$ awk 'function f(list) { return list + 1 } BEGIN { a[1]; f(a) }' 2>&1
rawk: command line:1: error: `list` is an array, but is used here as a scalar
    function f(list) { return list + 1 } BEGIN { a[1]; f(a) }
                                   ^
  in f, called at command line:1
[2]
$ awk 'BEGIN { x = 1; x[1] = 2 }' 2>&1
rawk: command line:1: error: `x` is a scalar, but is used here as an array
    BEGIN { x = 1; x[1] = 2 }
                        ^
[2]
$ awk 'BEGIN { a[1]; a = 2 }' 2>&1
rawk: command line:1: error: `a` is an array, but is used here as a scalar
    BEGIN { a[1]; a = 2 }
                    ^
[2]

# Bad values and calls
$ awk 'BEGIN { printf "%s %s\n", 1 }' 2>&1
rawk: command line:1: error: not enough arguments for the format "%s %s\n"
    BEGIN { printf "%s %s\n", 1 }
            ^
[2]
$ awk 'BEGIN { print $-1 }' 2>&1
rawk: command line:1: error: there is no field -1
    BEGIN { print $-1 }
                  ^
[2]
$ awk 'BEGIN { print "first"; nope() }' 2>&1
first
rawk: command line:1: error: function `nope` is not defined
    BEGIN { print "first"; nope() }
                           ^
[2]
$ awk 'function f() { next } BEGIN { f() }' 2>&1
rawk: command line:1: error: `next` cannot be used in a function called from BEGIN
    function f() { next } BEGIN { f() }
                   ^
  in f, called at command line:1
[2]
$ awk 'BEGIN { FIELDWIDTHS = "2 x" }' 2>&1
rawk: command line:1: error: FIELDWIDTHS has `x` where a width like `5` or `2:5`, or a final `*`, belongs
    BEGIN { FIELDWIDTHS = "2 x" }
                        ^
[2]
$ awk 'BEGIN { a[1]; PROCINFO["sorted_in"] = "@up"; for (k in a) ; }' 2>&1
rawk: command line:1: error: "@up" is neither an order like "@ind_str_asc" nor a function to sort by
    BEGIN { a[1]; PROCINFO["sorted_in"] = "@up"; for (k in a) ; }
                                                      ^
[2]

# The calls that led to the error, from the VM or from JIT code
$ awk 'function inner(x) { return 1 / x } function middle(x) { return inner(x) } function outer(x) { return middle(x) } BEGIN { print outer(0) }' 2>&1
rawk: command line:1: error: division by zero
    function inner(x) { return 1 / x } function middle(x) { return inner(x) } function outer(x) { return middle(x) } BEGIN { print ou...
                                 ^
  in inner, called at command line:1
  in middle, called at command line:1
  in outer, called at command line:1
[2]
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
