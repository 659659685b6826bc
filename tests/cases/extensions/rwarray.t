# The extension rwarray, which stores arrays in files.

# Writing and reading back
$ awk -l rwarray 'BEGIN { a["k"][1] = 2.5; a[2] = "t"; writea("dump", a); reada("dump", b); print b["k"][1], b[2] }'
2.5 t
$ awk -l rwarray 'BEGIN { x = 0.1; y = 2; a[1] = "t"; print writeall("s"), writea("/dev/full", a), ERRNO }'; awk -l rwarray 'BEGIN { y = 3; readall("s"); print x, y, a[1] }'
1 0 No space left on device
0.1 3 t

# The sample is in version 1 of the format, and must open for ever
$ awk -M -l rwarray 'BEGIN { print reada(ENVIRON["SAMPLES"] "/array-v1", a); for (k in a) if (!isarray(a[k])) print k, typeof(a[k]), a[k]; print a["inner"][1]["deep"], length(a["empty"]) }'
1
7 number 42
big number 1267650600228229401496703205376
third number 0.333333
text string é b
input strnum 1.50
regex regexp a+
flag number|bool 1
unset unassigned 
yes 0

# Files that cannot be read
$ head -c 60 "$SAMPLES/array-v1" > cut; printf 'rawk array\n\011' > new; echo x > other; awk -l rwarray 'BEGIN { for (i = 1; i < ARGC; i++) print reada(ARGV[i], a), length(a), ERRNO }' cut new other
0 0 the file is damaged or cut short
0 0 the file is in version 9 of the format, and needs a newer rawk
0 0 the file was not written by rawk's rwarray
