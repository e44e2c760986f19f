#include</recorded/build/../src/audit.cpp>
