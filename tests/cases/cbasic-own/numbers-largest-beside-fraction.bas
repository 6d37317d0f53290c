REM Neither a comparison nor an assignment can overflow.
Y=9
FOR I=1 TO 61:Y=Y*10:NEXT I
Y=Y+Y
X=0.01
PRINT X<Y
X=Y
PRINT X
