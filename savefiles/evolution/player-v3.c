// The newest release: hunger is gone, items are called things, and there are weapons and quests.
struct thing { // @formerly item
  string name;
  int value;
  int weight;
};
struct weapon (thing) { int damage; };

string name; // @required
string title; // @formerly rank
int level = 1;
float luck;
string *quests = ({ "tutorial" });
struct thing *inventory;
struct thing wielded;
