# group=array input=table.tsv
NR % 4 == 0 { value[NR] = $5 }
END { n = asort(value); print value[1], value[int(n / 2)], value[n] }
