# The extensions filefuncs, fnmatch, readdir and readfile.

# filefuncs
$ printf 12345 > blob; awk '@load "filefuncs"; BEGIN { stat("blob", about); print about["size"], about["type"] }'
5 file
$ mkdir -p t/d; echo x > t/d/f; ln -s .. t/d/up; awk -l filefuncs 'BEGIN { p[1] = "t"; print fts(p, FTS_PHYSICAL, a), a["t"]["d"]["f"]["path"], a["t"]["d"]["up"]["stat"]["linkval"], a["t"]["."]["stat"]["type"]; print fts(p, FTS_LOGICAL, a), a["t"]["d"]["up"]["stat"]["type"]; print fts(p, 0, a), ERRNO }'
0 t/d/f .. directory
0 directory
-1 Invalid argument
$ : > f; chmod 4751 f; awk -l filefuncs 'BEGIN { stat("f", s); print s["pmode"]; print stat("none", s), length(s), ERRNO; print statvfs(".", s), (s["namemax"] > 0) }'
-rwsr-x--x
-1 0 No such file or directory
0 1

# fnmatch
$ awk '@load "fnmatch"; BEGIN { print fnmatch("*.c", "a.c", 0), fnmatch("*", ".a", FNM["PERIOD"]) == FNM_NOMATCH }'
0 1

# readdir
$ mkdir d; touch d/f; awk -l readdir -F/ '$2 == "f" { print $2, $3 }' d
f f
$ mkdir d; : > "$(printf 'd/a\nb')"; awk -l readdir -F/ 'BEGIN { RS = "a" } $3 == "f" { print length($2) } END { print NR }' d
3
3

# readfile
$ printf 'x\ny\n' > body; awk '@load "readfile"; BEGIN { print length(readfile("body")) }'
4
$ printf 'a\nb\n' > f; awk -l readfile 'BEGIN { PROCINFO["readfile"]; print "[" readfile("none") "]", ERRNO } { print NR, NF }' f f
[] No such file or directory
1 2
2 2
