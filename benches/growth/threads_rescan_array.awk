# N=4
# Counts into a large array over many files of 4.7 MB, on two threads. The array and the number of files grow with N.
# options: -j2
# input: BEGIN { for (i = 0; i < 4700; i++) printf "%d %1000s\n", i * 1009, "" }
# operands: N
BEGIN { for (i = 0; i < N * 25000; i++) c[i * 1009] = 1 }
{ c[$1]++ }
END { print length(c) }
