# With -H, rawk finds a file's separator, line ends and quoting.

# Separators
$ printf 'Item; PRICE \npen;2\n' | awk --csv -H '{ print @"item", @"price" }'
pen 2
$ printf 'sep=|\na,x|b\n1|2\n' | awk --csv -H '{ print @"a,x" }'
1

# Empty rows, and CR as the line end
$ printf '\n,,\na,b\r1,2\r,\r3,4\r' | awk --csv -H '{ print NR, @"b" }'
1 2
2 4

# A space before a quoted field
$ printf 'id, who, amt\n1, "Lee, Ann", 5\n' | awk --csv -H '{ print @"amt" + 0 }' 2>&1
5
$ printf '"Town", "People"\nAvon, 310\n' | awk --csv -H '{ print @"People" + 0 }'
310

# Quotes that are part of the text
$ printf 'size,n\n5" nail,1\n6" nail,2\n' | awk --csv -H '{ print @"size" }'
5" nail
6" nail
$ printf 'id\tnote\n1\t"Big" box\n' | awk --csv -H '{ print @"note" }'
"Big" box
$ printf 'id\tnote\tn\n1\t"to be\t5\n2\tnail 5"\t6\n3\tx\t7\n' | awk --csv -H '{ s += @"n" } END { print s }' 2>&1
rawk: -:2: warning: quotes join several lines into the row "1\t\"to be\t5\n2\tnail 5\"\t6"; if quotes are plain text in this file, read it with -H -F '\t' in the place of --csv, or with --keep-header -F '\t' -v OFS='\t' in the place of --table
13
