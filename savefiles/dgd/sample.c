string name, plan, title;
int level;
float luck;
string *friends;
mixed *bag, *wielded;
mapping skills, best;

void setup() {
    name = "Gr\303\266\303\237e";
    plan = "Find the \"key\".\nOpen C:\\gate.";
    level = 7;
    luck = 0.625;
    friends = ({ "Tam", nil });
    wielded = ({ "axe", 9 });
    bag = ({ wielded, nil, 0, 2.0, ({ }) });
    best = skills = ([ "swim": 0, 7: bag[4] ]);
}

void save(string file) {
    save_object(file);
}
