# group=regex input=orders.csv
BEGIN { FPAT = "([^,]*)|(\"[^\"]+\")" }
{ n += NF }
END { print n }
