# --from logfmt: key=value pairs, with other keys in each line.

$ printf '%s\n' 'level=info msg="said \"hi\"" ms=12 cached' 'ms=130 level=error msg=down' | awk --from logfmt '@"ms" > 20 { print @"msg" } NR == 1 { print @"msg", NF, FIELDS[4] }' 2>&1
said "hi" 4 cached
down

# Values: empty, with an equals sign, with escapes, with a quote that is never closed. A word alone is true
$ printf '%s\n' 'a= b="" c=x=y d="1 = 2"  e="\t\u00e9\q\\" f g="open x=1' | awk --from logfmt '{ for (i = 1; i <= NF; i++) print FIELDS[i], "<" $i ">" }' 2>&1 | tr '\t' '|'
a <>
b <>
c <x=y>
d <1 = 2>
e <|é\q\>
f <1>
g <"open x=1>
$ printf 'id=1 cached\nid=2\n\tid=3\tcached=0 \r\n\r\n' | awk --from logfmt '{ print @"id", @"cached" ? "hit" : "miss", NF }' 2>&1
1 hit 2
2 miss 1
3 miss 2

# A key matches exactly, the last of two counts, and a missing one is empty. One that no line has gets a warning
$ printf 'A=1 a=2 a=3\nA=4\n' | awk --from logfmt '{ name = "a"; print @"A", "<" @"a" ">", "<" @(name) ">" }' 2>&1
1 <3> <3>
4 <> <>
$ printf 'level=info\n' | awk --from logfmt '{ print "<" @"levle" ">" }' 2>&1
<>
rawk: warning: no line that was read has a key "levle"; did you mean "level"?
$ printf 'a=1\npanic: at line 3\n  in main\na=2\n' | awk --from logfmt '{ s += @"a" } END { print NR, s }' 2>&1
rawk: -:2: warning: "panic: at line 3" has no key=value pair, so it has no fields
4 3
$ printf 'ms=12\nms=1.5s\n' | awk --from logfmt '{ s += @"ms" } END { print s, @"ms" }' 2>&1
rawk: -:2: warning: "1.5s" in column "ms" is not a plain number, and counts as 1.5; change it with gsub first
13.5 1.5s

# A changed line stays logfmt, and the other pairs stay as they came
$ echo 'user=ada token=abc ms=5' | awk --from logfmt '{ delete @"token"; @"note" = "two words"; print }' 2>&1
user=ada ms=5 note="two words"
$ printf 'a="1" flag b=2\nb=3\n' | awk --from logfmt '{ delete @"nope"; rename("b", "c"); if (@"c" > 2) @"big" = 1; print; print NF, @"c", "<" @"b" ">" }' 2>/dev/null
a="1" flag c=2
3 2 <>
c=3 big=1
2 3 <>
$ echo 'a=1' | awk --from logfmt '{ @"a" = "x\ny=\"z\""; @"b c=" = ""; $4 = 12345.678 + 1; print }' 2>&1
a="x\ny=\"z\"" b_c_= 3= 4=12346.678
$ printf '%s\n' 'a="open' 'a="open\' | awk --from logfmt '{ @"b" = 1; print; $0 = $0; print NF, @"b" }' 2>&1
a="open" b=1
2 1
a="open\\" b=1
2 1
$ echo 'a=1 b=2 c=3' | awk --from logfmt '{ NF = 2; print; OFS = ","; $1 = $1; print }' 2>&1
a=1 b=2
1,2

# A new $0 has its own keys
$ echo 'a=1 b=2' | awk --from logfmt '{ sub(/a=/, "c="); print "<" @"a" ">", @"c", FIELDS[1] }' 2>&1
<> 1 c
$ awk --from logfmt 'BEGIN { @"a" = 1; delete @"b"; print; $0 = "x=2"; print @"x" }' 2>&1
a=1
2
rawk: warning: no line that was read has a key "b"
$ printf 'a=1 b=2\nb=3 c=4\n' | awk --from logfmt '{ delete @"b"; @"d" = NR } END { print; print @"c", @"d" }' 2>&1
c=4 d=2
4 2
$ printf 'id=1 ms=9\nms=30 id=2\nid=3 ms=4\n' | awk --from logfmt '@"ms" > most { most = @"ms"; row = $0 } END { $0 = row; print @"id" }' 2>&1
2

# getline
$ printf 'b=1 a=2\n\na=3\n' > f; echo 'a=9' | awk --from logfmt '{ while ((getline < "f") > 0) print @"a"; "echo x=1 a=4" | getline; print @"a" }' 2>&1
2
3
4

# In place
$ printf 'a=1 token=x\r\n\r\nb="2"\r\n' > f; awk -i inplace --from logfmt '{ delete @"token" } 1' f; tr '\r' % < f
a=1%
%
b="2"%

# -M, and many distinct lists of keys
$ echo 'n=12345678901234567890123' | awk -M --from logfmt '{ @"n"++; print }'
n=12345678901234567890124
$ seq 40000 | awk '{ print "some_long_key_" $1 "=1 n=" $1 }' | awk --from logfmt '{ s += @"n" } END { print s }'
800020000

# Advice for a file that is read as a table
$ printf 'a=1 b=2\n' | awk --table '{ print @"a" }' 2>&1; printf 'a=1 b=2\na=1\n' | awk --table '{ print @"a" }' 2>&1
rawk: error: no column is named "a"; the columns are "a=1 b=2"
if this row is not a header, read the file with --from logfmt
rawk: command line:1: error: no column is named "a"; the columns are "a=1 b=2" (FILENAME=- FNR=1)
if this row is not a header, read the file with --from logfmt
    { print @"a" }
            ^
[2]

# Every copy of a repeated key is masked or deleted
$ echo 'token=a x=1 token=b' | awk --from logfmt '{ @"token" = "X"; print; delete @"token"; print }'
token=X x=1 token=X
x=1

# A line without a pair is never changed, and adds no column
$ printf 'a=1\n\tat main.go:3\n' > f; awk --from logfmt '{ @"b" = 2; print }' f 2>/dev/null | tr '\t' '|'; awk --from logfmt --to csv --union 'NF' f 2>/dev/null
a=1 b=2
|at main.go:3
a
1

# The words of a prefix are keys
$ printf '09:00 app[web]: at=info ms=5\n09:01 app[web]: at=warn ms=7\n' > f; awk --from auto '{ print FIELDS[1], @"ms" }' f; awk --from logfmt --to csv '{ print $1 }' f 2>&1 >/dev/null
09:00 5
09:01 7
rawk: warning: a later line has the keys "09:01", but the header says "09:00"; print them by name

# An escaped quote at the end of a truncated line does not close the value
$ printf '%s\n' 'a=1 msg="said \"hi\"' | awk --from logfmt '{ print @"msg" }' 2>/dev/null
"said \"hi\"
