10 for i=1 to 2\print "Kept",%4f1,i\next
20 read a\print a
30 data 1e2
