# --comment.

# Lines that start with the prefix are dropped, above the header and below it
$ printf '##v=4\n#CHROM\tPOS\nchr1\t7\n##note\nchr2\t9\n' | awk -F'\t' -H --comment '##' '{ print NR, @"#CHROM", @"POS" }'
1 chr1 7
2 chr2 9

# A quote in a comment opens nothing, and comments stay in an edited file
$ printf '# 5" wide\na,b\n#, "x\n1,2\n' > f; awk --csv --comment '#' '{ print NR, $2 }' f; awk --table --comment '#' -i inplace '{ @"b"++; print }' f; cat f
1 b
2 2
(hash) 5" wide
a,b
(hash), "x
1,3
