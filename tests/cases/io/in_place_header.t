# With -H, an edit in place keeps the file's header unless the program's first line is certainly another.

# A row is not a header, even if it holds the names of columns
$ printf '0,1,2\n1,5,7\n' > f; awk --csv -H -i inplace 'NF == length(FIELDS)' f; cat f
0,1,2
1,5,7
$ printf 'kind,name\nname,x\n' > f; awk --csv -H -i inplace 'NF == length(FIELDS)' f; cat f
kind,name
name,x
$ printf 'a,b\nb,x\n' > f; awk --csv -H -i inplace 'NF == length(FIELDS) { print @"a" }' f; cat f
a,b
b

# Nor is a first row that repeats the header, with its columns reordered or added to
$ for p in 1 '{ print $2, $1; n = length(FIELDS) }' '{ print $1, $2, "c" }'; do printf 'a,b\na,b\n1,2\n' > f; awk --csv -H -i inplace "$p" f; echo $(cat f); done
a,b a,b 1,2
a,b b,a 2,1
a,b a,b,c 1,2,c

# A computed number that equals a column's name is data
$ printf '2023,2024\n2022,5\n' > f; awk --csv -H -i inplace 'NF == length(FIELDS) { print $1 + 1, $1 + 1 }' f; cat f
2023,2024
2023,2023

# Names that are numbers are replaced by a line that starts with all of them
$ printf '2023,2024\n5,7\n' > f; awk --csv -H -i inplace 'FNR == 1 { print FIELDS[1], FIELDS[2], "sum" } { print $1, $2, $1 + $2 }' f; cat f
2023,2024,sum
5,7,12

# A line made of FIELDS and constants replaces the header
$ for p in 'FIELDS[2], FIELDS[1]' 'toupper(FIELDS[1]), FIELDS[2]' 'FIELDS[1], "new"' 'FIELDS[1], "old_" FIELDS[2]' 'FIELDS[1], FIELDS[2] "_2"'; do printf 'a,b\n1,2\n' > f; awk --csv -H -i inplace "FNR == 1 { print $p } 1" f; echo $(cat f); done
b,a 1,2
A,b 1,2
a,new 1,2
a,old_b 1,2
a,b_2 1,2

# A line that mixes a name with data does not
$ printf 'a,b\n7,8\n' > f; awk --csv -H -i inplace '{ print FIELDS[1], $1 }' f; cat f
a,b
a,7

# A line of constants replaces the header if it has a column's name, or as many fields
$ for p in 'print "x", "y"' 'print "x,y"' 'printf "x,y\n"' 'print "b"' 'print "x", "b", "z"' 'print "x"'; do printf 'a,b\n1,2\n' > f; awk --csv -H -i inplace "FNR == 1 { $p } 1" f; echo $(cat f); done
x,y 1,2
x,y 1,2
x,y 1,2
b 1,2
x,b,z 1,2
a,b x 1,2

# The header stays if the statement that prints constants does not run
$ printf 'a,b\n1,2\n' > f; awk --csv -H -i inplace 'FNR == 1 { if (rename) print "x", "y" } { print $1 * 10, $2 * 10 }' f; cat f
a,b
10,20
$ printf 'a,b\nx,y\n' > f; awk --csv -H -i inplace 'FNR == 1 { if (rename) print "x", "y" } 1' f; cat f
a,b
x,y

# Each file is judged by its own first line
$ printf 'a,b\n1,2\n' > f; printf 'a,b\n3,4\n' > g; awk --csv -H -i inplace 'NR == 1 { print "x", "y" } 1' f g; cat f g
x,y
1,2
a,b
3,4

# The header that --table writes always replaces the file's
$ printf '0,1\n1,0\n' > f; awk --table -i inplace '{ print $2 }' f; cat f
1
0
