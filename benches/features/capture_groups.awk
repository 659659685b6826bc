# group=regex input=access.log
match($0, /"([A-Z]+) ([^ ]+) HTTP/, part) { size[part[1]] += length(part[2]) }
END { print size["GET"], size["POST"] }
