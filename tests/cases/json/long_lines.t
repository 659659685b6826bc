# Many reads and assignments in one line take linear time. A quadratic algorithm would time out.
#file skips threads jit-midway: the cases are slow, and read few records

# Reading each member by name, by number and by position in an array
$ (printf '{'; seq 50000 | sed 's/.*/"k&":&,/' | tr -d '\n'; echo "\"list\":[$(seq -s , 50000)]}") > f; awk --jsonl '{ for (i = 1; i < NF; i++) { a += @("k" i); b += $i; c += @("list." (i - 1)) } print a, b, c }' f
1250025000 1250025000 1250025000

# Assigning each member changes nothing else in the line
$ line() { printf '{ '; seq 50000 | sed "s/.*/\"k&\" : &$1, /" | tr -d '\n'; echo '"end":1.50 }'; }; line > f; line 0 > expected; for p in '@("k" i) *= 10' '$i = $i * 10'; do awk --jsonl "{ for (i = 1; i < NF; i++) $p; print }" f | cmp - expected && echo same; done
same
same

# Adding members and elements, and reading each back
$ echo '{"list":[]}' | awk --jsonl '{ for (i = 0; i < 30000; i++) { @("k" i) = i; @("o.k" i) = @("k" i); @("list." i) = @("o.k" i); s += @("list." i) } print s, NF, FIELDS[NF]; $0 = $0; print NF, @"list.29999", @"o.k29999" }'
449985000 30002 k29999
30002 29999 29999

# A long line answers as a short one does, however often it is read, and leaves nothing for the next line
$ (printf '{"d":1,"a":{"b":1,"c":2},"a.b":3,"\\u0065":4,'; seq 300 | sed 's/.*/"k&":&,/' | tr -d '\n'; echo '"d":5}'; echo '{"d":6}') > f; awk --jsonl '{ for (i = 0; i < 40; i++) print NF, @"d", @"a.b", @"a.c", @"e", "[" @("none") "]" }' f 2>/dev/null | uniq -c
     40 305 5 3 2 4 []
     40 1 6    []

# $0 and a parent object show each assignment at once
$ echo '{"o":{"n":1}}' | awk --jsonl '{ for (i = 0; i < 2; i++) { @"o.n"++; print $0, @"o", $1 } @"o" = 0; print $0, "[" @"o.n" "]" }'
{"o":{"n":2}} {"n":2} {"n":2}
{"o":{"n":3}} {"n":3} {"n":3}
{"o":0} []
