# The debugger and the tracer, where gawk lacks the feature, fails, or has other messages.

# Commands that need a running program
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' next continue backtrace finish until return up frame break clear 'info args' 'info frame' quit | awk -D -f p.awk f 2>&1
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running
error: program not running

# A syntax error shows the usage
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'print 1' 'set x' 'next 0' 'break 3 4' 'delete 3-1' 'info s' trace 'list x-y' 'eval "open' 'option listsize = 0' 'option trace = maybe' 'help until' 'help nosuch' 'print @"name"' 'delete 4' quit | awk -D -f p.awk f 2>&1
error: syntax error; usage: print PLACE|@ARRAY, ...
error: syntax error; usage: set PLACE = VALUE
error: syntax error; usage: next [COUNT]
error: syntax error; usage: break [[FILE:]LINE|FUNCTION] ["CONDITION"]
error: syntax error; usage: delete [N|N-M]...
error: syntax error; usage: info args|break|display|frame|functions|locals|source|sources|variables|watch
error: syntax error; usage: trace on|off
error: syntax error; usage: list [-|+|[FILE:]LINE|[FILE:]LINE-LINE|FUNCTION]
error: syntax error; usage: eval "STATEMENTS"|[LOCAL, ...]
error: listsize must be a positive number
error: trace must be on or off
until [[FILE:]LINE|FUNCTION] - run to there or to a later line, or until the function returns
undefined command: nosuch
columns have names only with -H (--header)
error: invalid breakpoint number

# Errors in awk code leave the run where it is
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 5' run 'eval "x = ("' 'eval "t = 1 / 0"' 'eval "return 1"' 'eval "getline"' 'eval "} END {"' 'eval "A = 1"' 'condition 1 "x >"' 'condition 1 "print"' 'printf "%d %d", 1' 'print t' 'condition 1 "1 / (x - 5)"' continue quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 5
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':5
5           seen[1] = t
rawk: (eval): error: unexpected end of the line; expected an expression
    x = (
         ^
rawk: (eval): error: division by zero (FILENAME=f FNR=1)
    t = 1 / 0
          ^
rawk: (eval): error: `return` cannot be used in the debugger
    return 1
    ^
rawk: (eval): error: `getline` needs a redirection in the debugger
    getline
    ^
rawk: (eval): error: the braces are not balanced
    } END {
          ^
rawk: (eval): error: `A` is an array, but is used here as a scalar (FILENAME=f FNR=1)
    A = 1
      ^
rawk: (eval): error: unexpected end of the line; expected an expression
    x >
       ^
error: invalid condition expression
rawk: (eval): error: a condition must be one expression
    print
    ^
error: invalid condition expression
error: not enough arguments for the format "%d %d"
t = 8
9
rawk: (eval): error: division by zero (FILENAME=f FNR=2)
    1 / (x - 5)
      ^
Breakpoint 1, twice(x, t, seen) at `p.awk':5
5           seen[1] = t

# `eval` calls functions without stopping in them, in any frame
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 5' run 'eval "print twice(21)"' up 'eval "print n, length(a)"' 'eval "n = 9"' 'print n' 'eval "printf \"%5.2f %s\\n\", n, s ~ /b.c$/"' backtrace quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 5
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':5
5           seen[1] = t
42
(hash)1	in outer(n, a) at `p.awk':10
10          return twice(n) + 1
4 1
n = 9
 9.00 1
(hash)0	 twice(x, t, seen) at `p.awk':5
(hash)1	in outer(n, a) at `p.awk':10
(hash)2	in main() at `p.awk':41

# `return` from an outer frame
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 5' run up 'return 100' backtrace next 'print sum' quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 5
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':5
5           seen[1] = t
(hash)1	in outer(n, a) at `p.awk':10
10          return twice(n) + 1
main() at `p.awk':41
41          sum += outer($1 + 0, B)
(hash)0	 main() at `p.awk':41
42          print sum
sum = 100

# Watched arrays, elements, fields and NR
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'watch A' 'watch A[1]' run continue continue unwatch 'watch $2' 'watch NR "NR > 1"' continue continue continue quit | awk -D -f p.awk f 2>&1
Watchpoint 1: A
Watchpoint 2: A["1"]
Starting program:
Stopping in BEGIN ...
Watchpoint 1: A
  Old value: untyped variable
  New value: array, 1 elements
main() at `p.awk':14
14          for (i = 0; i < 2; i++)
Watchpoint 1: A
  Old value: array, 1 elements
  New value: array, 2 elements
main() at `p.awk':14
14          for (i = 0; i < 2; i++)
Watchpoint 2: A["1"]
  Old value: element not in array
  New value: 1
main() at `p.awk':14
14          for (i = 0; i < 2; i++)
Watchpoint 3: $2
Watchpoint 4: NR
no
Stopping in Rule ...
Watchpoint 3: $2
  Old value: ""
  New value: "a"
main() at `p.awk':37
37      $1 > 4 {
9
Watchpoint 3: $2
  Old value: "a"
  New value: "b"
main() at `p.awk':37
37      $1 > 4 {
Watchpoint 4: NR
  Old value: 1
  New value: 2
main() at `p.awk':37
37      $1 > 4 {

# Looking creates nothing
$ printf '%s\n' 'BEGIN {' 'a[1]' 'print length(a), typeof(u)' '}' > p.awk
> printf '%s\n' 'break 3' run 'print a[2], u, u[1], @u' 'printf "[%s]\n", u' 'watch a[3]' continue quit | awk -D -f p.awk 2>&1
Breakpoint 1 set at file `p.awk', line 3
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':3
3       print length(a), typeof(u)
subscript "2" is not in array `a'
u = untyped variable
`u' is not an array
`u' is not an array
[]
Watchpoint 2: a["3"]
1 untyped
Program exited normally with exit value: 0

# `return` ends the loops of the frames that it leaves
$ printf '%s\n' 'function f(  k) {' 'for (k in a)' 'n++' '}' 'BEGIN { a[1]; a[2]; for (j in a) { f(); print j, n + 0 } }' > p.awk
> printf '%s\n' 'tbreak 3' run return continue quit | awk -D -f p.awk 2>&1
Breakpoint 1 set at file `p.awk', line 3
Starting program:
Stopping in BEGIN ...
Breakpoint 1, f(k) at `p.awk':3
3       n++
main() at `p.awk':5
5       BEGIN { a[1]; a[2]; for (j in a) { f(); print j, n + 0 } }
1 0
2 2
Program exited normally with exit value: 0

# `next` and `exit` in a function unwind its frames
$ seq 3 > f
> printf '%s\n' 'function skip() {' 'if (NR == 1) next' 'exit' '}' '{ skip() }' 'END {' 'print NR' '}' > p.awk
> printf '%s\n' 'break 2' 'break 7' run continue backtrace 'eval "skip()"' continue backtrace continue quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 2
Breakpoint 2 set at file `p.awk', line 7
Starting program:
Stopping in Rule ...
Breakpoint 1, skip() at `p.awk':2
2       if (NR == 1) next
Breakpoint 1, skip() at `p.awk':2
2       if (NR == 1) next
(hash)0	 skip() at `p.awk':2
(hash)1	in main() at `p.awk':5
rawk: error: `exit`, `next` and `nextfile` have no effect in `eval`
Stopping in END ...
Breakpoint 2, main() at `p.awk':7
7       print NR
(hash)0	 main() at `p.awk':7
2
Program exited normally with exit value: 0

# A function that compares for a sort
$ printf '%s\n' 'function order(i, x, j, y) {' 'return x - y' '}' 'function sorted(a) {' 'asort(a, a, "order")' 'print a[1], a[2]' '}' 'BEGIN { b[1] = 1; b[2] = 2; sorted(b) }' > p.awk
> printf '%s\n' 'break order' run backtrace 'info args' up 'print a' 'eval "print 1"' return down 'return 1' continue quit | awk -D -f p.awk 2>&1
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in BEGIN ...
Breakpoint 1, order(i, x, j, y) at `p.awk':2
2       return x - y
(hash)0	 order(i, x, j, y) at `p.awk':2
(hash)1	in sorted(a) at `p.awk':5
(hash)2	in main() at `p.awk':8
i = "1"
x = 1
j = "2"
y = 2
(hash)1	in sorted(a) at `p.awk':5
5       asort(a, a, "order")
the locals of this frame cannot be reached until its sort or getline has ended
rawk: error: the locals of this frame cannot be reached until its sort or getline has ended
error: this frame cannot return until its sort has ended
(hash)0	 order(i, x, j, y) at `p.awk':2
2       return x - y
sorted(a) at `p.awk':6
6       print a[1], a[2]
2 1
Program exited normally with exit value: 0

# Deep recursion
$ printf '%s\n' 'function f(n) {' 'if (n < 20000) return f(n + 1)' 'return n' '}' 'BEGIN { print f(1) }' > p.awk
> printf '%s\n' 'break 3' run 'backtrace 1' 'backtrace -1' 'frame 10000' 'print n' finish continue quit | awk -D -f p.awk 2>&1
Breakpoint 1 set at file `p.awk', line 3
Starting program:
Stopping in BEGIN ...
Breakpoint 1, f(n) at `p.awk':3
3       return n
(hash)0	 f(n) at `p.awk':3
More stack frames follow ...
(hash)20000	in main() at `p.awk':5
(hash)10000	in f(n) at `p.awk':2
2       if (n < 20000) return f(n + 1)
n = 10000
Run until return from #10000	in f(n) at `p.awk':2
Returned value = 20000
f(n) at `p.awk':2
2       if (n < 20000) return f(n + 1)
20000
Program exited normally with exit value: 0

# A step stops for each record of a rule on one line
$ seq 3 > f
> printf '%s\n' '{ n += $1 }' > p.awk
> printf '%s\n' 'break 1' run delete 'display n' next next next quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 1
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':1
1       { n += $1 }
1: n = untyped variable
1       { n += $1 }
1: n = 1
1       { n += $1 }
1: n = 3
Program exited normally with exit value: 0

# A fatal error ends the run, and leaves the variables
$ printf '%s\n' 'BEGIN { x = 1; print 1 / y }' > p.awk
> printf '%s\n' run 'print x' quit | awk -D -f p.awk 2>&1
Starting program:
rawk: p.awk:1: error: division by zero
    BEGIN { x = 1; print 1 / y }
                           ^
Program exited abnormally with exit value: 2
x = 1
[2]

# Named columns
$ printf 'item,price\npen,2\nink,3\ncap,4\n' > t.csv
> printf '%s\n' '{' 'total += @"price"' 'print' '}' > p.awk
> printf '%s\n' 'print @"price"' 'break 3 "@\"item\" == \"ink\""' run 'print @"price", @"item", @"cost", FIELDS[1]' 'set @"price" = 9' 'eval "print @\"item\", total"' 'watch @"item"' continue continue quit | awk -D --table -f p.awk t.csv 2>&1
there is no column "price", because no header has been read
Breakpoint 1 set at file `p.awk', line 3
Starting program:
item,price
pen,2
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':3
3       print
@"price" = "3"
@"item" = "ink"
no column is named "cost"; the columns are "item", "price"
if a title stands above the header, pass over it with --skip-lines N
FIELDS["1"] = "item"
@"price" = 9
ink,5
Watchpoint 2: @"item"
ink,9
Watchpoint 2: @"item"
  Old value: "ink"
  New value: "cap"
main() at `p.awk':2
2       total += @"price"
cap,4
Program exited normally with exit value: 0

# JSON members
$ echo '{"a":{"b":1},"c":true}' > f
> printf '%s\n' '{' 'print' '}' > p.awk
> printf '%s\n' 'break 2' run 'print @"a.b", @"c"' 'set @"c" = "x"' 'eval "print @\"a.b\" + 1"' continue quit | awk -D --jsonl -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':2
2       print
@"a.b" = "1"
@"c" = 1
@"c" = "x"
2
{"a":{"b":1},"c":"x"}
Program exited normally with exit value: 0

# Arbitrary precision
$ printf '%s\n' 'BEGIN {' 'x = 2 ^ 100' 'print x' '}' > p.awk
> printf '%s\n' 'break 3' run 'print x' 'set x = -123456789012345678901234567890' 'eval "x -= 10000000000000000000001"' continue quit | awk -D -M -f p.awk 2>&1
Breakpoint 1 set at file `p.awk', line 3
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':3
3       print x
x = 1267650600228229401496703205376
x = -123456789012345678901234567890
-123456799012345678901234567891
Program exited normally with exit value: 0

# Compressed input in another encoding
$ printf 'caf\351\n' | gzip > f.gz
> printf '%s\n' '{' 'print' '}' > p.awk
> printf '%s\n' 'break 2' run 'print $1' continue quit | awk -D -z --encoding latin1 -f p.awk f.gz 2>&1
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':2
2       print
$1 = "café"
café
Program exited normally with exit value: 0

# An edit in place gets nothing from `eval`, and `quit` abandons it
$ seq 3 > f
> printf '%s\n' '{' 'print $1 * 2' '}' > p.awk
> printf '%s\n' 'break 2 "NR == 2"' run 'eval "print \"seen\", $0"' continue run quit | awk -D -i inplace -f p.awk f 2>&1; cat f; ls
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':2
2       print $1 * 2
seen 2
Program exited normally with exit value: 0
Restarting ...
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':2
2       print $1 * 2
2
4
6
f
p.awk

# The sandbox applies to `eval`
$ printf '%s\n' 'BEGIN { }' > p.awk
> printf '%s\n' 'eval "system(\"echo no\")"' quit | awk -D --sandbox -f p.awk 2>&1
rawk: (eval): error: the sandbox does not allow `system`
    system("echo no")
    ^
Restarting ...

# Included files and namespaces
$ printf '@namespace "lib"\nfunction count(by) {\ntotal += by\nprint total\n}\n' > lib.awk
> printf '%s\n' '@include "lib.awk"' 'BEGIN { lib::count(2) }' > p.awk
> printf '%s\n' 'break lib::count' 'break lib.awk:4' run 'print by' continue 'print total' 'eval "print total, lib::total, by"' 'info source' 'list p.awk:1' quit | awk -D -f p.awk 2>&1
Breakpoint 1 set at file `lib.awk', line 3
Breakpoint 2 set at file `lib.awk', line 4
Starting program:
Stopping in BEGIN ...
Breakpoint 1, lib::count(by) at `lib.awk':3
3       total += by
by = 2
Breakpoint 2, lib::count(by) at `lib.awk':4
4       print total
total = 2
2 2 2
Current source file: lib.awk
Number of lines: 5
1       @include "lib.awk"
2       BEGIN { lib::count(2) }

# Control characters in data are escaped
$ printf 'a\033[2J\377\n' > f
> printf '%s\n' '{' 'a[$0] = $0' 'exit' '}' > p.awk
> printf '%s\n' 'break 3' run 'print $0, @a' quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 3
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':3
3       exit
$0 = "a\033[2J\377"
a["a\033[2J\377"] = "a\033[2J\377"

# Instructions
$ printf '%s\n' 'BEGIN {' 'x = 1' 'if (x) y = 2' '}' > p.awk
> printf '%s\n' dump 'break 2' run stepi nexti 'trace on' continue quit | awk -D -f p.awk 2>&1 | sed 's/G[0-9][0-9]*/G/g; s/  */ /g'
BEGIN (frame of 2)
 0 Load(G) G is 1
 1 Modify { change: Assign, result: Nothing, lvalue: Variable(G) } G is x
 2 Load(G) G is x
 3 JumpIf { when: false, target: @6 }
 4 Load(G) G is 2
 5 Modify { change: Assign, result: Nothing, lvalue: Variable(G) } G is y
 6 Halt
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':2
2 x = 1
2 x = 1
[ 2] 1 Modify { change: Assign, result: Nothing, lvalue: Variable(G) } G is x
3 if (x) y = 2
[ 3] 2 Load(G) G is x
[ 3] 2 Load(G) G is x
[ 3] 3 JumpIf { when: false, target: @6 }
[ 3] 4 Load(G) G is 2
[ 3] 5 Modify { change: Assign, result: Nothing, lvalue: Variable(G) } G is y
[ ] 6 Halt
Program exited normally with exit value: 0

# `save` writes what `source` reads, and a file cannot source itself
$ echo 'source loop' > loop
> printf '%s\n' 'BEGIN { x = 1 }' > p.awk
> printf '%s\n' 'set x = 2' 'save s' 'source s' 'source loop' 'source nosuch' quit | awk -D -f p.awk 2>&1; cat s
x = 2
x = 2
error: source `loop': already sourced
error: cannot open source file `nosuch' for reading: No such file or directory
set x = 2

# A program on the command line, and a variable that only -v names
$ printf '%s\n' 'print v' 'break 1' run next quit | awk -D -v v=text 'BEGIN { print 1 }'
v = "text"
Breakpoint 1 set at file `text1', line 1
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `text1':1
1       BEGIN { print 1 }
1
Program exited normally with exit value: 0

# Options that cannot be used
$ awk -Dnosuch 1 2>&1; awk -D --profile 1 2>&1
rawk: error: cannot open source file `nosuch' for reading: No such file or directory
rawk: --profile cannot be used with --debug
rawk --help lists the options
[1]

# A closed output ends the session
$ printf 'trace on\nrun\n' | awk -D 'BEGIN { while (1) x++ }' | head -1
Starting program:

# The trace lists every instruction of a hot loop, as the bytecode listing has it
$ p='function f(x) { return x + 1 } { n = f(n) } END { print n }'; seq 5000 > f
> awk -I "$p" f 2> trace; grep -c Call trace
> awk --dump-bytecode "$p" > listing; cut -c 2- trace | sort -u | grep -v -x -F -f listing | wc -l
5000
5000
0

# Sorted output is held back until the run ends, and `eval` does not join it
$ printf 'n\n2\n3\n1\n' > t.csv
> printf '%s\n' 'break 1 "NR == 2"' run 'eval "print \"now\", NR"' continue quit | awk -D --table --to jsonl --sort n '{ print }' t.csv 2>&1
Breakpoint 1 set at file `text1', line 1
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `text1':1
1       { print }
now,2
{"n":1}
{"n":2}
{"n":3}
Program exited normally with exit value: 0

# A Parquet file has the columns that the program does not name
#case uses parquet
$ printf '%s\n' 'break 1' run 'print @"city"' quit | awk -D --from parquet '{ print @"id" }' $SAMPLES/trips.parquet 2>&1
Breakpoint 1 set at file `text1', line 1
Starting program:
Stopping in Rule ...
Breakpoint 1, main() at `text1':1
1       { print @"id" }
@"city" = "Oslo"

# An `eval` of the paused function disturbs neither its `switch` nor its dynamic regex, at any instruction
$ printf 'function f(x) { switch (x) { case "a": break; case "b": return "b" ~ x }; return 7 } BEGIN { print "got", f("b") }' > p.awk
> { printf 'tbreak f\nrun\n'; for i in $(seq 25); do printf 'eval "f(\\"c\\")"\nstepi\n'; done; } | awk -D -f p.awk | grep '^got'
> printf 'function f(x, s) { return s ~ x } BEGIN { print "got", f("b", "b") }' > p.awk
> { printf 'tbreak f\nrun\n'; for i in $(seq 9); do printf 'eval "f(\\"c\\")"\nstepi\n'; done; } | awk -D -f p.awk | grep '^got'
got 1
got 1

# A watched variable stops once for a statement that makes it an array and fills it
$ for code in 'split("a b", a)' 'match("a", /a/, a)' 'b[1]; asort(b, a)' 'a[1][2] = 1' 'x = a[1]' 'delete a'; do
>     printf 'BEGIN {\n%s\nx = 1\n}\n' "$code" > p.awk
>     printf '%s\n' 'watch a' run continue quit | awk -D -f p.awk 2>&1 | grep New; done
  New value: array, 2 elements
  New value: array, 3 elements
  New value: array, 1 elements
  New value: array, 1 elements
  New value: array, 1 elements
  New value: array, 0 elements

# Each text on the command line has a name, and -i inplace adds none that hides it
$ echo a > f; printf '%s\n' 'break 2' 'break text2:2' quit | awk -D -i inplace -e '{
> print }' -e 'END {
> x = 1 }' f 2>&1
Breakpoint 1 set at file `text1', line 2
Breakpoint 2 set at file `text2', line 2

# A short form that fits several commands
$ printf '%s\n' dis quit | awk -D 1 2>&1
error: ambiguous command - `dis' could be disable or display
