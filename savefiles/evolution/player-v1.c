// The first release.
struct item { string name; int weight; string colour; };

string name;
string rank;
int level = 1;
int luck;
int hunger;
struct item *inventory;
struct item wielded;
