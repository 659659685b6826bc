# group=scan input=access.log
{ print $NF, $(NF - 1) }
