#include <item.h>

string name;
GOLD gold;
int level;
struct item *inventory;
struct item wielded;
