# --coverage writes lcov's format.

# Lines and functions, also after an error
$ printf '$1 > 2 {\n  big++\n}\n$1 > 9 {\n  huge++\n}\n' > p.awk; seq 5 | awk --coverage=out -f p.awk; grep -e '^DA:2,' -e '^DA:5,' -e '^end_of' out
DA:2,3
DA:5,0
end_of_record
$ printf 'function f(x) {\n return 1 / x\n}\nfunction g() { }\n{ f($1) }\nEND { print }\n' > p; echo 0 | awk --coverage=c -f p 2>&1; cat c
rawk: p:2: error: division by zero (FILENAME=- FNR=1)
     return 1 / x
              ^
  in f, called at p:5
TN:
SF:p
FN:1,f
FN:4,g
FNDA:1,f
FNDA:0,g
FNF:2
FNH:1
DA:2,1
DA:5,1
DA:6,0
LF:3
LH:2
end_of_record
