#include</recorded/build/../src/till.c>
#include</recorded/build/../src/pay out.c>
