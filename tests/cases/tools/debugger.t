# The debugger's commands. The output is that of gawk 5.4.1, without the place in its own source that
# some of its errors name.

# `step` visits each line of loops, branches and a switch
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 13' run step step step step step step step step step step step step step step step step step step step step step step step step step step step step quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 13
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':13
13          s = "a\tb\"c"
14          for (i = 0; i < 2; i++)
15              A[i] = i
14          for (i = 0; i < 2; i++)
15              A[i] = i
14          for (i = 0; i < 2; i++)
16          A["sub"]["x"] = 0.1
17          while (i > 0) {
18              i--
17          while (i > 0) {
18              i--
17          while (i > 0) {
20          if (i)
23              print "no"
no
24          for (k in A)
25              n++
24          for (k in A)
25              n++
24          for (k in A)
25              n++
24          for (k in A)
27              n--
28          } while (n > 1)
27              n--
28          } while (n > 1)
29          switch (n) {
30          case 1:
31              n = 5
32              break

# `step` enters calls, and names the frame when that changes
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 41' run step step step step step step step step step quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 41
Starting program:
no
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':41
41          sum += outer($1 + 0, B)
outer(n, a) at `p.awk':9
9           a["k"] = n
10          return twice(n) + 1
twice(x, t, seen) at `p.awk':4
4           t = 2 * x
5           seen[1] = t
6           return t
outer(n, a) at `p.awk':10
10          return twice(n) + 1
main() at `p.awk':41
41          sum += outer($1 + 0, B)
42          print sum
9
44      /b/

# `next` passes over calls, and follows the rules into END
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 41' run delete next next next 'next 2' next next next next next quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 41
Starting program:
no
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':41
41          sum += outer($1 + 0, B)
42          print sum
9
44      /b/
37      $1 > 4 {
41          sum += outer($1 + 0, B)
42          print sum
20
44      /b/
5 b
Stopping in END ...
45      END { print sum }
20
Program exited normally with exit value: 0
error: program not running

# `until` leaves a loop, and a function
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 14' run until until 'until 24' 'break twice' continue 'until 6' until quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 14
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':14
14          for (i = 0; i < 2; i++)
15              A[i] = i
16          A["sub"]["x"] = 0.1
no
24          for (k in A)
Breakpoint 2 set at file `p.awk', line 4
Stopping in Rule ...
Breakpoint 2, twice(x, t, seen) at `p.awk':4
4           t = 2 * x
6           return t
outer(n, a) at `p.awk':10
10          return twice(n) + 1

# Frames
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break twice' run backtrace 'bt 1' 'where -1' 'info args' 'info locals' 'info frame' up 'info frame' 'print n, a, a["k"]' up up 'info locals' 'down 5' 'frame 1' 'frame 9' quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 4
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':4
4           t = 2 * x
(hash)0	 twice(x, t, seen) at `p.awk':4
(hash)1	in outer(n, a) at `p.awk':10
(hash)2	in main() at `p.awk':41
(hash)0	 twice(x, t, seen) at `p.awk':4
More stack frames follow ...
(hash)2	in main() at `p.awk':41
x = 4
t = untyped variable
seen = untyped variable
Current frame: #0	 twice(x, t, seen) at `p.awk':4
Called by frame: #1	in outer(n, a) at `p.awk':10
(hash)1	in outer(n, a) at `p.awk':10
10          return twice(n) + 1
Current frame: #1	in outer(n, a) at `p.awk':10
Called by frame: #2	in main() at `p.awk':41
Caller of frame: #0	 twice(x, t, seen) at `p.awk':4
n = 4
a = array, 1 elements
a["k"] = 4
(hash)2	in main() at `p.awk':41
41          sum += outer($1 + 0, B)
(hash)2	in main() at `p.awk':41
41          sum += outer($1 + 0, B)
None in main().
(hash)0	 twice(x, t, seen) at `p.awk':4
4           t = 2 * x
(hash)1	in outer(n, a) at `p.awk':10
10          return twice(n) + 1
error: invalid frame number

# `finish` shows the result of the selected frame
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break twice' run finish continue up finish finish quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 4
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':4
4           t = 2 * x
Run until return from #0	 twice(x, t, seen) at `p.awk':4
Returned value = 8
outer(n, a) at `p.awk':10
10          return twice(n) + 1
9
Breakpoint 1, twice(x, t, seen) at `p.awk':4
4           t = 2 * x
(hash)1	in outer(n, a) at `p.awk':10
10          return twice(n) + 1
Run until return from #1	in outer(n, a) at `p.awk':10
Returned value = 11
main() at `p.awk':41
41          sum += outer($1 + 0, B)
'finish' not meaningful in the outermost frame main()

# `return` gives the caller another result
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 5' run 'return 7' delete next next 'print sum' continue quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 5
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':5
5           seen[1] = t
outer(n, a) at `p.awk':10
10          return twice(n) + 1
main() at `p.awk':41
41          sum += outer($1 + 0, B)
42          print sum
sum = 8
8
19
5 b
19
Program exited normally with exit value: 0

# Where a breakpoint goes
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 3' 'break 7' 'break 12' 'break 36' 'break p.awk:9' 'tbreak 42' 'break 100' 'break nosuch' 'clear 9' 'clear 9' 'clear outer' 'info break' quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 4
cannot set breakpoint at `p.awk':7
Breakpoint 2 set at file `p.awk', line 13
cannot set breakpoint at `p.awk':36
Breakpoint 3 set at file `p.awk', line 9
Breakpoint 4 set at file `p.awk', line 42
error: line number 100 in file `p.awk' is out of range
error: no such function - `nosuch'
Deleted breakpoint 3
No breakpoint at file `p.awk', line #9
No breakpoint(s) at entry to function `outer'
Number  Disp  Enabled  Location
(empty)
1       keep  yes      file p.awk, line #4
2       keep  yes      file p.awk, line #13
4       del   yes      file p.awk, line #42

# Conditions, ignore counts and breakpoints for one stop
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 4 "x == 5"' 'break 15' 'ignore 2 1' 'tbreak 25' 'break 18' 'enable once 4' 'break 27' 'enable del 5' 'break 38' 'disable 6' run 'print i' continue continue continue continue 'print x' 'info break' 'condition 1' continue quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 4
Breakpoint 2 set at file `p.awk', line 15
Will ignore next 1 crossing(s) of breakpoint 2.
Breakpoint 3 set at file `p.awk', line 25
Breakpoint 4 set at file `p.awk', line 18
Breakpoint 5 set at file `p.awk', line 27
Breakpoint 6 set at file `p.awk', line 38
Starting program:
Stopping in BEGIN ...
Breakpoint 2, main() at `p.awk':15
15              A[i] = i
i = 1
Breakpoint 4, main() at `p.awk':18
18              i--
no
Breakpoint 3, main() at `p.awk':25
25              n++
Breakpoint 5, main() at `p.awk':27
27              n--
9
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':4
4           t = 2 * x
x = 5
Number  Disp  Enabled  Location
(empty)
1       keep  yes      file p.awk, line #4
	number of hits = 1
	stop condition: x == 5
2       keep  yes      file p.awk, line #15
	number of hits = 1
4       keep  no       file p.awk, line #18
	number of hits = 1
6       keep  no       file p.awk, line #38
20
5 b
20
Program exited normally with exit value: 0

# `continue` with a count
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 25' run 'continue 1' 'print n' next 'continue 3' quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 25
Starting program:
no
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':25
25              n++
Will ignore next 1 crossings of breakpoint 1.
Breakpoint 1, main() at `p.awk':25
25              n++
n = 2
24          for (k in A)
Not stopped at any breakpoint; argument ignored.
9
20
5 b
20
Program exited normally with exit value: 0

# A list of commands ends at the one that resumes
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break twice' commands silent 'printf "x is %d\n", x' 'eval "x *= 10"' continue 'print t' end run quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 4
Starting program:
no
x is 4
81
x is 5
182
5 b
182
Program exited normally with exit value: 0

# Printing
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 20' run 'print s, A, @A' 'print A[0], A[7]' 'print s[1]' 'print @s' 'print nosuch' 'print n, FS, $0, $3, NF' quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 20
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':20
20          if (i)
s = "a\tb\"c"
A = array, 3 elements
A["0"] = 0
A["1"] = 1
A["sub"]["x"] = 0.10000000000000001
A["0"] = 0
subscript "7" is not in array `A'
`s' is not an array
`s' is not an array
no symbol `nosuch' in current context
n = untyped variable
FS = " "
$0 = ""
$3 = uninitialized field
NF = 0

# Setting variables, elements and fields
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 42' run 'set sum = -1.5e3' 'set s = "x"' 'set A[9] = 1' 'set A = 1' 'set nosuch = 1' 'set $2 = "z"' 'print $0' 'set NF = 1' 'print $0' 'set ORS = "!\n"' next quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 42
Starting program:
no
Stopping in Rule ...
Breakpoint 1, main() at `p.awk':42
42          print sum
sum = -1500
s = "x"
A["9"] = 1
error: `A' is not a scalar variable
no symbol `nosuch' in current context
$2 = "z"
$0 = "4 z"
NF = 1
$0 = "4"
ORS = "!\n"
-1500!
44      /b/

# Watchpoints and displays, which end with the call that has their variable
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break twice' run delete 'watch t' 'display x' 'display sum' 'info watch' 'info display' continue 'until 42' 'next 3' 'undisplay 9' 'unwatch 9' undisplay unwatch continue quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 4
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':4
4           t = 2 * x
Watchpoint 2: t
1: x = 4
2: sum = untyped variable
Watch variables:
(empty)
2:	t
Auto-display variables:
(empty)
1:	x
2:	sum
Watchpoint 2: t
  Old value: untyped variable
  New value: 8
twice(x, t, seen) at `p.awk':5
5           seen[1] = t
1: x = 4
2: sum = untyped variable
Watchpoint 2 deleted because parameter is out of scope.
Display 1 deleted because parameter is out of scope.
outer(n, a) at `p.awk':10
10          return twice(n) + 1
2: sum = untyped variable
9
main() at `p.awk':44
44      /b/
2: sum = 9
error: no display item numbered 9
error: no watch item numbered 9
20
5 b
20
Program exited normally with exit value: 0

# `eval` sees the frame, and keeps new variables
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'break 5' run 'eval "t = 100"' 'print t' 'eval "fresh = t + 1"' 'eval "print fresh, x"' 'eval a, b' 'a = 3' 'print a + i' end quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 5
Starting program:
no
Stopping in Rule ...
Breakpoint 1, twice(x, t, seen) at `p.awk':5
5           seen[1] = t
t = 100
101 4
3

# Listing
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'option listsize = 4' list list 'list -' 'list 20' 'list outer' 'list 3-5' 'list 44' list 'list 5-3' 'break 15' 'break 16' run list quit | awk -D -f p.awk f 2>&1
1       # The program that the debugger's tests run.
2       function twice(x,   t, seen)
3       {
4           t = 2 * x
5           seen[1] = t
6           return t
7       }
8       function outer(n, a) {
1       # The program that the debugger's tests run.
2       function twice(x,   t, seen)
3       {
4           t = 2 * x
18              i--
19          }
20          if (i)
21              print "yes"
6           return t
7       }
8       function outer(n, a) {
9           a["k"] = n
3       {
4           t = 2 * x
5           seen[1] = t
42          print sum
43      }
44      /b/
45      END { print sum }
error: line number 46 out of range; `p.awk' has 45 lines
error: invalid range specification: 5 - 3
Breakpoint 1 set at file `p.awk', line 15
Breakpoint 2 set at file `p.awk', line 16
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':15
15              A[i] = i
14          for (i = 0; i < 2; i++)
15  :b=>        A[i] = i
16  :b      A["sub"]["x"] = 0.1
17          while (i > 0) {

# `info` and `option`
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'info functions' 'info sources' 'info source' option 'option prompt = "> "' 'option prompt' 'option nosuch' nosuch end silent commands quit | awk -D -f p.awk f 2>&1
All defined functions:
(empty)
outer(n, a) in file `p.awk', line 8
twice(x, t, seen) in file `p.awk', line 2
Source file (lines): p.awk (45)
Current source file: p.awk
Number of lines: 45
history_size = 100
listsize = 15
outfile = "/dev/stdout"
prompt = "gawk> "
save_history = 1
save_options = 1
trace = 0
prompt = "> "
error: option: invalid parameter - `nosuch'
error: unknown command - `nosuch', try help
error: `end' valid only in command `commands' or `eval'
error: `silent' valid only in command `commands'
error: no breakpoint/watchpoint has been set yet

# `run` starts afresh, and keeps the breakpoints
$ cp $SAMPLES/debugged.awk p.awk; printf '4 a\n5 b\n' > f
> printf '%s\n' 'set big = 10' 'break 45' run 'print big' run 'print big' continue 'print sum' quit | awk -D -f p.awk f 2>&1
big = 10
Breakpoint 1 set at file `p.awk', line 45
Starting program:
no
9
20
5 b
Stopping in END ...
Breakpoint 1, main() at `p.awk':45
45      END { print sum }
big = 11
Restarting ...
Starting program:
no
9
20
5 b
Stopping in END ...
Breakpoint 1, main() at `p.awk':45
45      END { print sum }
big = 1
20
Program exited normally with exit value: 0
sum = 20

# BEGINFILE and ENDFILE
$ echo a > f
> printf '%s\n' 'BEGINFILE {' 'x = 1' '}' '{' 'x = 2' '}' 'ENDFILE {' 'x = 3' '}' > p.awk
> printf '%s\n' 'break 2' run backtrace next next backtrace next quit | awk -D -f p.awk f 2>&1
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in BEGINFILE ...
Breakpoint 1, main() at `p.awk':2
2       x = 1
(hash)0	 main() at `p.awk':2
Stopping in Rule ...
5       x = 2
Stopping in ENDFILE ...
8       x = 3
(hash)0	 main() at `p.awk':8
Program exited normally with exit value: 0

# The status is the program's
$ printf '%s\n' 'BEGIN {' 'exit 3' '}' 'END {' 'print "end"' '}' > p.awk
> printf '%s\n' 'break 2' run next next quit | awk -D -f p.awk 2>&1
Breakpoint 1 set at file `p.awk', line 2
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':2
2       exit 3
Stopping in END ...
5       print "end"
end
Program exited normally with exit value: 3
[3]

# Piped commands that end without `quit`
$ printf '%s\n' 'BEGIN { print 1 }' > p.awk
> printf '%s\n' run | awk -D -f p.awk 2>&1
Starting program:
1
Program exited normally with exit value: 0
[2]

# The program reads what follows `run` on standard input
$ printf '%s\n' '{ print "got", $0 }' > p.awk
> printf '%s\n' run one two | awk -D -f p.awk 2>&1
Starting program:
got one
got two
Program exited normally with exit value: 0
[2]

# `outfile`
$ printf '%s\n' 'BEGIN { print "text" }' > p.awk
> printf '%s\n' 'option outfile = "out"' run quit | awk -D -f p.awk 2>&1; cat out
Starting program:
Program exited normally with exit value: 0
text

# Commands from a file, which may source another
$ printf 'BEGIN {\nx = 1\nx = 2\n}\n' > p.awk; printf '# comment\n\nbreak 3\nsource b\nprint x\n' > a; echo run > b
> awk --debug=a -f p.awk < /dev/null
Breakpoint 1 set at file `p.awk', line 3
Starting program:
Stopping in BEGIN ...
Breakpoint 1, main() at `p.awk':3
3       x = 2
x = 1
