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
#case skips windows: a file name cannot hold a newline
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

# PROCINFO["readdir_override"] sets the fields
$ mkdir d; touch 'd/a b'; awk -l readdir 'BEGIN { PROCINFO["readdir_override"] = 1 } /a b/ { print NF, $2, $3 }' d
3 a b f
$ mkdir d; touch d/1 d/2 d/3 'd/a b'; echo 'p/q r' > f; awk -l readdir 'BEGIN { PROCINFO["readdir_override"]; while ((getline < "d") > 0) n[NF]++ } FILENAME == "d" { n[NF]++ } /a b/ { $0 = $0; print NF } FILENAME == "f" { print $2, n[3] }' d f
2
r 12

# With PROCINFO["readfile"], each file is one record, an empty one too
$ echo a > f; : > e; awk -l readfile 'BEGIN { PROCINFO["readfile"] = 1 } { print FILENAME, length($0) }' f e
f 2
e 0
$ : > e; awk -l readfile 'BEGIN { PROCINFO["readfile"]; print (getline x < "e"), (getline x < "e"), (getline x < "/dev/null") }'
1 0 0
