# Each doubtful column or row gets one true warning.

# Text that is used as a number
$ printf 'item;price\npen;2,5\n' | awk --csv -H '{ t += @"price" }' 2>&1
rawk: -:2: warning: "2,5" in column "price" is not a plain number, and counts as 2; read it with --number-format "1.234,5" or "1 234,5"
$ printf 'a,b\n"x\ny",1\nz,"1,200.50"\nw,"3,5"\n' > f; awk --csv -H '{ t += @"b" } END { print t }' f 2>&1
rawk: f:4: warning: "1,200.50" in column "b" is not a plain number, and counts as 1; read it with --number-format "1,234.5"
5
$ printf 'a\n１２\n' > f; awk --csv -H '{ print @"a" + 1 }' f 2>&1
1
rawk: f:2: warning: "１２" in column "a" is not a plain number, and counts as 0; change it with gsub first
$ printf 'k,amt\na,n/a\nb,NULL\nc,2000\n' | awk --csv -H '@"amt" > 1000 { n++ } END { print n }' 2>&1
rawk: -:2: warning: "n/a" in column "amt" is not a plain number, so it is compared as text; pass over such values with a test like ~ /[0-9]/
3
$ printf 'k,amt\na,"9,000"\n' | awk --csv -H '@"amt" > 45000 { print "passed" }' 2>&1
passed
rawk: -:2: warning: "9,000" in column "amt" is not a plain number, so it is compared as text; read it with --number-format "1,234.5" or "1.234,5"
$ printf 'k,amt\na,CHF 1200\n' | awk --csv -H '{ s += @"amt" } END { print s }' 2>&1
rawk: -:2: warning: "CHF 1200" in column "amt" is not a plain number, and counts as 0; change it with gsub first
0
$ printf 'k;pay\na;52.000\nb;38.500\n' | awk --csv -H '{ s += @"pay" } END { print s }' 2>&1
rawk: -:2: warning: "52.000" in column "pay" counts as 52; if its point groups thousands, read it with --number-format "1.234,5"
90.5
$ printf 'rate,amt\n12%%,"1,500"\n' | awk --csv -H '{ r += @"rate"; s += @"amt" } END { print r, s }' 2>&1
rawk: -:2: warning: "1,500" in column "amt" is not a plain number, and counts as 1; read it with --number-format "1,234.5" or "1.234,5"
rawk: -:2: warning: "12%" in column "rate" is not a plain number, and counts as 12; change it with gsub first
12 1

# Text that is tested as text gets no warning
$ printf 'a,b\nx,5\n,6\n' | awk --csv -H '@"a" == @"b" || @"a" > "m" || @"a" == old || !@"a" { n++ } END { print n }' 2>&1
2

# Rows with too many or too few fields
$ printf 'a,b\n1,2,3\n4,5,6\n' > f; awk --csv -H 'END { print NR }' f 2>&1
rawk: f:2: warning: the row "1,2,3" has 3 fields, but the header has 2
2
$ printf 'k,note,amt\na,5\n' | awk --csv -H '{ s += @"amt" } END { print s }' 2>&1
rawk: -:2: warning: the row "a,5" has 2 fields, but the header has 3, so "amt" is empty
0
$ printf 'USER PID COMMAND\nroot 1 init splash\n' | awk -H '{ print @"PID" }' 2>&1
1
