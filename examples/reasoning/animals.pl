% Learns to tell birds, although one label is wrong.
%     demolog learn animals.pl
animal(eagle, feathers, 2, air).     animal(ostrich, feathers, 2, land).
animal(penguin, feathers, 2, water). animal(robin, feathers, 2, air).
animal(bat, hair, 2, air).           animal(dog, hair, 4, land).
animal(dolphin, skin, 0, water).     animal(trout, scales, 0, water).
animal(lizard, scales, 4, land).     animal(bee, hair, 6, air).

covering(Animal, Covering) :- animal(Animal, Covering, _, _).
legs(Animal, Legs) :- animal(Animal, _, Legs, _).
habitat(Animal, Habitat) :- animal(Animal, _, _, Habitat).

:- modeh(bird(+animal)).
:- modeb(legs(+animal, ?(count))).
:- modeb(habitat(+animal, ?(place))).
:- modeb(covering(+animal, ?(kind))).
:- noise(1).

:- positive(bird(eagle)).
:- positive(bird(ostrich)).
:- positive(bird(penguin)).
:- positive(bird(trout)).
:- negative(bird(bat)).
:- negative(bird(dog)).
:- negative(bird(dolphin)).
:- negative(bird(lizard)).
:- negative(bird(bee)).
