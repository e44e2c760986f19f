#include "till.h"

int audit(till &drawer)
{
    till_open(&drawer);
    int coins = drawer.coins;
    till_close(&drawer);
    till_close(&drawer); // expect: unheld-release
    return coins;
}
