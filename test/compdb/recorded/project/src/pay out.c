#include "till.h"

const char *shop_name = SHOP;

int pay_out(struct till *till, int coins)
{
    till_open(till); // expect: lock-leak
#if CHECKED == 1
    if (till->coins < coins)
        return -1;
#endif
    till->coins -= coins;
    till_close(till);
    return 0;
}
