# A syntax error shows the line, a caret, and what was expected.

# Unexpected tokens
$ printf 'BEGIN {\n\tx = 1 +* 2\n}\n' > p.awk; awk -f p.awk 2>&1
rawk: p.awk:2: error: unexpected `*`; expected an expression
    	x = 1 +* 2
    	       ^
[1]
$ awk 'BEGIN { print (1' 2>&1
rawk: command line:1: error: unexpected end of the line; expected `,` or `)`
    BEGIN { print (1
                    ^
[1]
$ awk 'BEGIN { x = 1' 2>&1
rawk: command line:1: error: unexpected end of the program; expected a statement or `}`
    BEGIN { x = 1
                 ^
[1]
$ awk '{ a[1 }' 2>&1
rawk: command line:1: error: unexpected `}`; expected `,` or `]`
    { a[1 }
          ^
[1]
$ awk 'BEGIN { else }' 2>&1
rawk: command line:1: error: unexpected `else`; expected a statement or `}`
    BEGIN { else }
            ^
[1]
$ awk 'function (a) {}' 2>&1
rawk: command line:1: error: unexpected `(`; expected a name
    function (a) {}
             ^
[1]
$ awk 'BEGIN { print "é", "open }' 2>&1
rawk: command line:1: error: this string has no closing `"` on its line
    BEGIN { print "é", "open }
                       ^
[1]
$ awk "BEGIN { print 'a' }" 2>&1
rawk: command line:1: error: unexpected `'`; strings take double quotes
    BEGIN { print 'a' }
                  ^
[1]
$ awk 'BEGIN { for (1) ; }' 2>&1
rawk: command line:1: error: expected `for (name in array)` or `for (start; condition; step)`
    BEGIN { for (1) ; }
                 ^
[1]
$ awk 'BEGIN { 1 = 2 }' 2>&1
rawk: command line:1: error: unexpected `=`; expected an operator or the end of the statement
    BEGIN { 1 = 2 }
              ^
[1]
$ awk 'BEGIN { print "never" ' 2>&1
rawk: command line:1: error: unexpected end of the program; expected a statement or `}`
    BEGIN { print "never"
                         ^
[1]

# A missing brace is traced to the one that it would close
$ printf '{\n  if ($1) {\n    print\n}\nEND { print NR }\n' > p.awk; awk -f p.awk 2>&1
rawk: p.awk:5: error: unexpected `END`; expected a statement or `}`; the `{` at p.awk:1, or one within its block, is never closed
    END { print NR }
    ^
[1]

# Misused functions and statements
$ awk 'BEGIN { substr("a") }' 2>&1
rawk: command line:1: error: `substr` takes 2 to 3 arguments, not 1
    BEGIN { substr("a") }
            ^
[1]
$ awk 'function f(a) { return } BEGIN { f (1) }' 2>&1
rawk: command line:1: error: `f` is a function; to call it, put no space before the `(`
    function f(a) { return } BEGIN { f (1) }
                                     ^
[1]
$ awk 'function f(a, a) {}' 2>&1
rawk: command line:1: error: function `f` has a parameter `a` that is listed twice
    function f(a, a) {}
             ^
[1]
$ awk 'BEGIN { next }' 2>&1
rawk: command line:1: error: `next` cannot be used in BEGIN
    BEGIN { next }
            ^
[1]
$ awk '{ break }' 2>&1
rawk: command line:1: error: `break` is not within a loop or switch
    { break }
      ^
[1]
