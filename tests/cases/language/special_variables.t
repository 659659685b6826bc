# Assigning to special variables, SYMTAB and ENVIRON.

# NR, FNR and NF
$ printf 'a\nb\nc\n' | awk 'NR == 1 { NR = 10 } { print NR, FNR }'
10 1
11 2
12 3
$ awk 'BEGIN { NR = "007"; FNR = "none"; NF = "2 cols"; print NR, FNR, NF }'
007 none 2 cols
$ printf 'u\nv\n' | awk 'BEGIN { FNR = 10 } { print FNR }'
11
12

# SYMTAB and FUNCTAB
#case skips windows: its commands are for sh
$ awk 'function f() {} BEGIN { x = 1; SYMTAB["x"] = 5; print x, ("f" in FUNCTAB); ENVIRON["V"] = "child"; system("echo $V") }'
5 1
child
$ awk 'BEGIN { a[1] = 5; SYMTAB["a"][2] = 6; print a[2], ("a" in SYMTAB), ("zz" in SYMTAB); n = 1; SYMTAB["n"]++; print n }'
6 1 0
2

# ENVIRON
$ E=7 awk 'BEGIN { print ENVIRON["E"] + 1, ARGC, ARGV[1] }' -x
8 2 -x
#case skips windows: its commands are for sh
$ V=old W=gone awk 'BEGIN { ENVIRON["V"] = "new"; delete ENVIRON["W"]; "echo $V $W" | getline l; print l }'
new
$ env -u AWKPATH awk 'BEGIN { print (ENVIRON["AWKPATH"] != "") }'
1

# PROCINFO has every group, however many there are
#case needs setpriv
$ $([ "$(id -u)" = 0 ] || echo sudo) setpriv --groups "$(seq -s, 300)" "$(command -v awk)" 'BEGIN { print PROCINFO["group300"] }'
300
