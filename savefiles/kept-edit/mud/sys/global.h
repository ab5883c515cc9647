#define GOLD int
