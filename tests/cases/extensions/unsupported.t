# Features of gawk that rawk lacks are refused by name.

# C extensions and persistent memory
$ for o in -lx --persist; do awk $o 1; done 2>&1
rawk: error: rawk cannot load the extension "x", or any other that is written in C; it has filefuncs, fnmatch, inplace, intdiv, json, ordchr, readdir, readfile, rwarray, time
rawk: error: rawk does not support persistent memory (--persist)
[2]
$ awk '@load "x"' 2>&1 | head -1
rawk: command line:1: error: rawk cannot load the extension "x", or any other that is written in C; it has filefuncs, fnmatch, inplace, intdiv, json, ordchr, readdir, readfile, rwarray, time
