// The program of every sample in this folder.
struct item { string name; int weight; };

string name;
string plan;
int gold;
float luck;
struct item *inventory;
struct item wielded;
mapping skills;
mixed rest;
