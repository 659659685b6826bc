# Mistakes on the command line.

# Unknown options
$ awk --nope 1 2>&1
rawk: there is no option --nope
rawk --help lists the options
[1]
$ awk --d 1 2>&1
rawk: --d could mean --dump-variables or --debug
rawk --help lists the options
[1]
$ awk --headers 1 2>&1
rawk: there is no option --headers; did you mean --header?
rawk --help lists the options
[1]
$ awk --tabel 1 2>&1 | head -n 1
rawk: there is no option --tabel; did you mean --table?

# Bad values
$ awk -j0 1 2>&1
rawk: --jobs must be a positive number, not "0"
rawk --help lists the options
[1]
$ awk --regex-syntax=perl 1 2>&1
rawk: --regex-syntax must be gawk, posix, traditional, ere, bre or gnu-awk, not "perl"
rawk --help lists the options
[1]
$ awk -v width 'BEGIN { }' 2>&1
rawk: --assign must be NAME=VALUE, not "width"
rawk --help lists the options
[1]
$ awk -v 1x=2 'BEGIN {}' 2>&1; echo $?; awk -v length=2 'BEGIN {}' 2>&1; echo $?; awk -f missing 2>&1
rawk: --assign must be NAME=VALUE, not "1x=2"
rawk --help lists the options
1
rawk: error: cannot assign to `length`, which is not a variable
2
rawk: error: cannot read the program file "missing": No such file or directory
[2]

# Options that need or exclude others
$ awk --csv-separator ';' 1 2>&1
rawk: --csv-separator needs --csv or --csv-output
rawk --help lists the options
[1]
$ awk --jsonl --csv 1 2>&1 | head -1
rawk: --jsonl cannot be used with --csv, --table or --header; to write CSV, add --csv-output

# A program file without -f, and an option after the program
$ echo 'BEGIN { print 1 }' > p.awk; awk p.awk 2>&1
rawk: command line:1: error: unexpected `.`; to join strings, put them side by side
    p.awk
     ^
to run the program in that file, write -f p.awk
[1]
$ echo a,b > a.csv; awk '{ print $1 }' a.csv --csv 2>&1
a,b
rawk: error: cannot open "--csv": No such file or directory; options go before the program
[2]
