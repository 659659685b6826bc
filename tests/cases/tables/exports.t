# The flaws of ordinary exports are read rightly, or get a warning whose advice works.

# The separator is the one that gives the header and the first rows the same width
$ printf 'Name;Price, net, EUR\ntea;2\n' | awk --csv -H '{ s += $2 } END { print s }'
2
$ printf 'Name;Price, net, EUR\r\n\r\n# a, b, c\r\n"tea,\r\ngreen, loose";2' > f; awk --csv -H --comment '#' '{ print $2 }' f
2
$ printf 'a|b|c,size\nx,27" screen\ny,5\n' > f; awk --csv -H '{ print @"size" }' f
27" screen
5
$ printf 'Name;Price, net, EUR\ntea;2\n' > f; awk --csv -H 'BEGIN { while ((getline < "f") > 0) print $1 }'
Name
tea

# Where the rows do not decide, the header does
$ printf 'a;b,c\n1;2,5\n' | awk --csv -H '{ print $2 }'
2,5
$ printf 'a,b,c|d\n1,2\n' | awk --csv -H '{ print $2 }'
2

# Detection does not wait for rows that have not arrived
$ mkfifo go; { printf 'Name;Price, net, EUR\ntea;2\n'; cat go; } | awk --csv -H '{ print $2; printf "" > "go"; close("go") }'
2

# An empty cell in a table of one column is a row
$ printf 'k,e\n1,x\n2,\n' | awk --table '{ print @"e" }' | awk --csv -H 'END { print NR }'
2
$ { echo e; seq 20 | sed 's/.*/""/'; echo; echo x; } > f; awk --csv -H '@"e" == "" { n++ } @"e" == "x" { print NR } END { print n }' f
21
20
$ printf 'a,b\n""\n"",""\n1,2\n' | awk --csv -H 'END { print NR }'
1

# A last row of totals
$ printf 'town,n\nUlm,2\nBonn,3\nTotal,5\n' > f; awk --csv -H '{ s += @"n" } END { print s }' f f 2>&1
rawk: f: warning: the last row starts with "Total", and is counted like the rows above it; pass over it with the first rule $1 == "Total" { next }
20
$ printf 'town,n\nUlm,2\nBonn,3\nTotal,5\n' | awk --csv -H '$1 == "Total" { next } { s += @"n" } END { print s }' 2>&1
5
$ printf 'id,town,n\n1,Ulm,2\n2,Bonn,3\n,SUMME:,5\n' | awk --csv -H 'END { print NR }' 2>&1
rawk: -: warning: the last row starts with "SUMME:", and is counted like the rows above it; pass over it with the first rule $2 == "SUMME:" { next }, and count with n++, because NR includes it
3
$ printf 'k,n\na,1\nb,1\n' > e; printf 'k,n\na,2\nb,3\nTotal,5\n' > f; awk --csv -H '@"n" > max { max = @"n" }' e e e f e 2>&1
rawk: f: warning: the last row starts with "Total", and is counted like the rows above it; pass over it with the first rule $1 == "Total" { next }

# It gets no warning where it changes nothing, or is not last
$ printf 'town,n\nUlm,2\nBonn,3\nTotal,5\n' > f; for p in '{ print @"n" }' '@"town" == "Ulm" { s += @"n" }' '{ s[@"town"] += @"n" }'; do awk --csv -H "$p" f 2>&1 >/dev/null; done
$ printf 'firm,n\nBP,2\nEni,3\nTotal,5\nShell,1\n' | awk --csv -H '{ s += @"n" } END { print s }' 2>&1
11

# NR == FNR in a join whose first table has no rows
$ printf 'id\n' > x; printf 'id\n1\n' > y; awk --csv -H 'NR == FNR { s[@"id"]; next } !(@"id" in s)' x y y 2>&1 >/dev/null
rawk: warning: "x" has no rows, so NR == FNR is true in "y" too; test ARGIND == 1 instead
$ printf 'id\n' > x; printf 'id\n1\n' > y; awk --csv -H 'ARGIND == 1 { s[@"id"]; next } !(@"id" in s)' x y 2>&1
1
$ : > x; echo '{"id":1}' > y; awk --jsonl 'FNR != NR' v=1 x y 2>&1
rawk: warning: "x" has no rows, so NR == FNR is true in "y" too; test ARGIND == 2 instead
$ printf 'id\n' > x; printf 'id\n1\n' > y; awk --csv -H 'NR == FNR { next } 1' y x y 2>&1; : > e; awk 'NR == FNR { next } 1' e y 2>&1
1

# The advice of the other warnings works
$ printf 'id\tnote\n1\t"to be\n2\tnail 5"\n' > f; awk -H -F '\t' '{ print @"note" }' f; awk --keep-header -F '\t' -v OFS='\t' '{ print @"id", @"note" }' f | tr '\t' '|'
"to be
nail 5"
id|note
1|"to be
2|nail 5"
$ printf 'amt\nCHF 900\n' | awk --csv -H '@"amt" > 1000 { n++ }' 2>&1
rawk: -:2: warning: "CHF 900" in column "amt" is not a plain number, so it is compared as text; change it with gsub first, and then add 0
$ printf 'amt\nCHF 900\nCHF 1200\n' | awk --csv -H '{ gsub(/CHF /, "", @"amt") } @"amt" + 0 > 1000' 2>&1
1200
$ printf 'a,b\tc\n1,2\t3\n4,5\t6\n' | awk --table --csv-separator '\t' '{ print @"c" }' 2>&1
c
3
6
