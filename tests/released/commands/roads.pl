road(wells, 'Burnham on Sea').
