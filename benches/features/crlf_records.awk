# group=scan input=table.tsv
BEGIN { RS = "\r?\n"; FS = "\t" }
$6 == "+" { n++ }
END { print n }
