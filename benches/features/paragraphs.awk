# group=scan input=prose.txt
BEGIN { RS = "" }
{ words += NF }
END { print NR, words }
