# group=regex input=access.log
/DELETE/, /PUT/ { n++ }
END { print n }
