# group=array input=access.log
{ line[NR] = $0 }
END { for (i = NR; i > 0; i--) print line[i] }
