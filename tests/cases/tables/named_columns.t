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
$ printf 'a,b\n1,2\n' | awk --table '{ @"c" += 1 }' 2>&1
rawk: command line:1: error: no column is named "c"; the columns are "a", "b" (FILENAME=- FNR=1)
if a title stands above the header, pass over it with --skip-lines N
    { @"c" += 1 }
           ^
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
$ printf 'Sales 2026\nitem,price\npen,2\n' > f; awk --csv -H '{ print @"price" }' f 2>&1; awk --csv -H --skip-lines 1 '{ print @"price" }' f
rawk: f:2: warning: the row "item,price" has 2 fields, but the header has 1
rawk: command line:1: error: no column is named "price"; the columns are "Sales 2026" (FILENAME=f FNR=1)
if a title stands above the header, pass over it with --skip-lines N
    { print @"price" }
            ^
2
$ printf 'item,n\npen,1\n' | awk -H '{ print @"item" }' 2>&1
rawk: command line:1: error: no column is named "item"; the columns are "item,n" (FILENAME=- FNR=1)
if the file is CSV or TSV, read it with --csv
    { print @"item" }
            ^
[2]
$ printf 'item,quantity\npen,1\n' | awk --csv -H '{ print @"quantty" }' 2>&1
rawk: command line:1: error: no column is named "quantty"; the columns are "item", "quantity" (FILENAME=- FNR=1)
did you mean "quantity"?
    { print @"quantty" }
            ^
[2]
$ printf 'price,item\n1,a\n' | awk --table '{ print @"prise" }' 2>&1
rawk: command line:1: error: no column is named "prise"; the columns are "price", "item" (FILENAME=- FNR=1)
did you mean "price"?
    { print @"prise" }
            ^
[2]

# Other ways to spell a name get a hint
$ printf 'item\npen\n' | awk --csv -H '{ print @item }' 2>&1
rawk: command line:1: error: a column's name takes quotes: write `@"item"`
    { print @item }
            ^
[1]
$ printf 'a,b\n1,2\n' | awk --csv -H '{ print $"b" }' 2>&1
rawk: command line:1: warning: `$"b"` is `$0`; for the column of that name, write `@"b"`
    { print $"b" }
             ^
1,2

# A later file that lacks a column gets advice that works
$ printf 'id,price\n1,5\n' > f; printf 'id\n2\n' > g; awk --table '{ print @"id", @"price" }' f g 2>&1
id,price
1,5
rawk: command line:1: error: no column is named "price"; the columns are "id" (FILENAME=g FNR=1)
"f" has that column; to read it as empty where a file lacks it, add --union
    { print @"id", @"price" }
                   ^
[2]
$ printf 'id,price\n1,5\n' > f; printf 'id\n2\n' > g; awk --table --union '{ print @"id", @"price" }' f g 2>&1
id,price
1,5
2,
