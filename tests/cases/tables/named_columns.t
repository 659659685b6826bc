# Columns by name, with -H and @"name".

# Reading and assigning
$ printf 'item,Unit Price\r\npen,2\r\n\r\nink,3.5\r\n' | awk --csv -H '{ t += @"Unit Price" } END { print NR, t, FIELDS[1] }'
2 5.5 item
$ printf 'a\tb\n1\t2\n' > f; printf 'b\ta\n3\t4\n' > g; awk -H -F'\t' '{ print FNR, @"a" }' f g
1 1
1 4
$ printf 'a,b\n1,2\n' | awk --csv -H '{ k = "B"; @"a" += 5; @(k)++; print; print @"a" @("" "b") }'
6 3
63
$ printf 'name  age\nann   31\n' | awk -H '{ print @"age", length(FIELDS), NR }'
31 2 1

# `=` to an unknown name adds a column. A read or an update of one is an error
$ printf 'a,b\n1,2\n3,4\n' | awk --table '@"a" > 1 { @"sum" = @"a" + @"b" } 1'
a,b,sum
1,2,
3,4,7
$ printf 'a,b\n1,2\n' | awk --table '{ @"c" += 1 }' >/dev/null 2>&1
[2]

# A name that cannot be resolved gets the true cause
$ awk '{ print @"name" }' 2>&1
rawk: command line:1: error: columns have names only with -H (--header)
    { print @"name" }
            ^
[1]
$ printf 'Id,ID,x\n1,2,3\n' | awk --csv -H '{ print @"ID"; print @"id" }' 2>&1
2
rawk: command line:1: error: more than one column is named "id"; the columns are "Id", "ID", "x" (FILENAME=- FNR=1)
pick it by number; or if this row is a title, pass over it with --skip-lines N
    { print @"ID"; print @"id" }
                         ^
[2]
$ awk -H 'BEGIN { print @"a" }' 2>&1
rawk: command line:1: error: there is no column "a", because no header has been read
    BEGIN { print @"a" }
                  ^
[2]
$ printf 'Sales 2026\nitem,price\npen,2\n' > f; awk --csv -H '{ print @"price" }' f 2>&1 | grep -q -e '--skip-lines' && echo told; awk --csv -H --skip-lines 1 '{ print @"price" }' f
told
2
$ printf 'item,n\npen,1\n' | awk -H '{ print @"item" }' 2>&1 | grep -c -e --csv
1
$ printf 'item,quantity\npen,1\n' | awk --csv -H '{ print @"quantty" }' 2>&1 | grep -c -e --skip-lines; true
0
$ printf 'price,item\n1,a\n' | awk --table '{ print @"prise" }' 2>&1 | sed -n 2p
did you mean "price"?

# Other ways to spell a name get a hint
$ printf 'item\npen\n' | awk --csv -H '{ print @item }' 2>&1 | grep -c '@"'
1
$ printf 'a,b\n1,2\n' | awk --csv -H '{ print $"b" }' 2>&1 | grep -c '@"b"'
1
