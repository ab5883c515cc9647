// The second release: rank is renamed, luck is a float, and items trade their colour for a value.
struct item { int weight; string name; int value; };

string name;
string title; // @formerly rank
int level = 1;
float luck;
int hunger;
struct item *inventory;
struct item wielded;
