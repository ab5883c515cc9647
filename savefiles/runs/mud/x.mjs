export default (old) => { old.gold *= 100; };
